//! Sweeps over one set of entries.

use crate::Observed;
use crate::driver::DIVERGED;
use crate::parts::{balanced, fading_ridge};
use mc_linalg::{Block, LowRank, Result, Symmetric, degrees_of_freedom, vector};
use std::borrow::Cow;

const RIDGE_STRENGTH: f64 = 0.05;
/// Once the residual is this share of the data, the normal equations' matrices hardly change.
const NEARLY_FITTED: f64 = 0.06;
/// Sweeps with old matrices come in pairs, which must leave no more than this share of the loss.
const BRISK: f64 = 0.4;

pub(super) struct Sweeps<'a> {
    pub(super) by_row: Cow<'a, Observed>,
    by_column: Option<Observed>,
    pub(super) matrix: LowRank,
    /// After sweeps with old matrices, this is the loss before the last half of one, which is a little more.
    pub(super) loss: f64,
    /// The factors, and the inverses of their normal equations from an earlier sweep.
    kept: Option<([Block; 2], [Symmetric; 2])>,
    /// The loss under which those are kept.
    keep_under: f64,
}

impl<'a> Sweeps<'a> {
    pub(super) fn new(by_row: Cow<'a, Observed>, start: LowRank) -> Self {
        let keep_under = (NEARLY_FITTED * vector::norm(by_row.values())).powi(2) / 2.0;
        let loss = by_row.residual_product(&start.scaled_left(), start.right()).1 / 2.0;
        Self { by_row, by_column: None, matrix: start, loss, kept: None, keep_under }
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.by_column.is_none()
    }

    pub(super) fn step(&mut self) -> Result<()> {
        let relaxation = if self.is_fresh() { 1.0 } else { self.relaxation() };
        let sides = [&*self.by_row, &*self.by_column.get_or_insert_with(|| self.by_row.transposed())];
        if let Some((mut factors, inverses)) = self.kept.take() {
            // The same moves as below, but as the gradient times an old inverse: `O(r)` an entry for `O(r^2)`.
            let mut loss = 0.0;
            for side in [0, 1, 0, 1] {
                let (pull, squares) = sides[side].residual_product(&factors[side], &factors[1 - side]);
                factors[side].blend(1.0, relaxation, &inverses[side].times(&pull));
                loss = squares / 2.0;
            }
            if loss < BRISK * self.loss {
                (self.matrix, self.loss) = (LowRank::from_factors(&factors[0], &factors[1])?, loss);
                self.kept = Some((factors, inverses));
                return Ok(());
            }
            self.keep_under = 1e-4 * self.loss;
        }

        let ridge = fading_ridge(&self.matrix, 2.0 * self.loss / sides[0].len() as f64, RIDGE_STRENGTH);
        let (mut factors, mut inverses) = (balanced(&self.matrix), Vec::new());
        for (side, entries) in sides.into_iter().enumerate() {
            let (values, other) = (entries.values(), &factors[1 - side]);
            let solution = if self.loss < self.keep_under {
                let (solution, inverse) = entries.regress_rows_with_inverses(values, other, &ridge);
                inverses.push(inverse);
                solution
            } else {
                entries.regress_rows(values, other, &ridge)
            };
            factors[side].blend(1.0 - relaxation, relaxation, &solution);
        }
        self.matrix = LowRank::from_factors(&factors[0], &factors[1])?;
        self.loss = sides[0].residual_product(&factors[0], &factors[1]).1 / 2.0;
        self.kept = inverses.try_into().ok().map(|inverses| (factors, inverses));
        if self.loss.is_finite() { Ok(()) } else { Err(DIVERGED) }
    }

    /// The best factor for successive over-relaxation, if a plain sweep multiplies the error by `4 f (1 - f)`, as it
    /// does on evenly spread entries that have `f` degrees of freedom each in one side.
    fn relaxation(&self) -> f64 {
        let freedom = degrees_of_freedom(self.by_row.shape(), self.matrix.rank()) as f64;
        let share = (freedom / self.by_row.len() as f64 / 2.0).min(0.2);
        2.0 / (1.0 + (1.0 - 4.0 * share * (1.0 - share) * (1.0 - self.by_row.density())).sqrt())
    }
}
