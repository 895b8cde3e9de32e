//! Sweeps over one set of entries.

use crate::Observed;
use crate::driver::DIVERGED;
use crate::parts::{Relaxation, balanced, fading_ridge};
use mc_linalg::internal::{Factored, regress_rows, vector};
use mc_linalg::{Block, LowRank, Result, degrees_of_freedom};

const RIDGE_STRENGTH: f64 = 0.05;
/// Once the residual is this share of the data, the normal equations' matrices hardly change.
const NEARLY_FITTED: f64 = 0.15;
/// Sweeps with old matrices come in pairs, which must leave no more than this share of the loss.
const BRISK: f64 = 0.4;

pub(super) struct Sweeps {
    pub(super) by_row: Observed,
    by_column: Option<Observed>,
    pub(super) matrix: LowRank,
    /// After sweeps with old matrices, this is the loss before the last half of one, which is a little more.
    pub(super) loss: f64,
    /// The factors, and their normal equations from an earlier sweep.
    kept: Option<([Block; 2], [Factored; 2])>,
    /// The loss under which those are kept.
    keep_under: f64,
    relaxation: Relaxation,
}

impl Sweeps {
    pub(super) fn new(by_row: Observed, start: LowRank) -> Self {
        let keep_under = (NEARLY_FITTED * vector::norm(by_row.values())).powi(2) / 2.0;
        let loss = by_row.squared_error(&start.scaled_left(), start.right(), None) / 2.0;
        let freedom = degrees_of_freedom(by_row.shape(), start.rank()) as f64 / by_row.len() as f64;
        let relaxation = Relaxation::new(freedom, by_row.density());
        Self { by_row, by_column: None, matrix: start, loss, kept: None, keep_under, relaxation }
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.by_column.is_none()
    }

    pub(super) fn step(&mut self) -> Result<()> {
        let relaxation = if self.is_fresh() { 1.0 } else { self.relaxation.factor() };
        let sides = [&self.by_row, &*self.by_column.get_or_insert_with(|| self.by_row.transposed())];
        if let Some((mut factors, equations)) = self.kept.take() {
            // The same moves as below, but as the gradient solved with old equations: `O(r)` an entry for `O(r^2)`.
            let (mut loss, mut pull) = (0.0, Block::default());
            for side in [0, 1, 0, 1] {
                loss = sides[side].squared_error(&factors[side], &factors[1 - side], Some(&mut pull)) / 2.0;
                pull = equations[side].solve(pull);
                factors[side].blend(1.0, relaxation, &pull);
            }
            if loss < BRISK * self.loss {
                self.relaxation.observe((loss / self.loss).powf(0.25));
                (self.matrix, self.loss) = (LowRank::from_factors(&factors[0], &factors[1])?, loss);
                self.kept = Some((factors, equations));
                return Ok(());
            }
            self.keep_under = 1e-4 * self.loss;
        }

        let ridge = fading_ridge(&self.matrix, 2.0 * self.loss / sides[0].len() as f64, RIDGE_STRENGTH);
        let mut factors = balanced(&self.matrix);
        let mut equations = (self.loss < self.keep_under).then(<[Factored; 2]>::default);
        for (side, entries) in sides.into_iter().enumerate() {
            let kept = equations.as_mut().map(|equations| &mut equations[side]);
            let solution = regress_rows(entries, &factors[1 - side], &ridge, kept);
            factors[side].blend(1.0 - relaxation, relaxation, &solution);
        }
        self.matrix = LowRank::from_factors(&factors[0], &factors[1])?;
        self.loss = sides[0].squared_error(&factors[0], &factors[1], None) / 2.0;
        self.kept = equations.map(|equations| (factors, equations));
        if self.loss.is_finite() { Ok(()) } else { Err(DIVERGED) }
    }
}
