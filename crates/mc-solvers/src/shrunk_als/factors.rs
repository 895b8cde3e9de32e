//! The two factors in single precision, and the moves that are made on them.

use super::probe::{Found, Probe};
use super::shrinkage::{Shrinkage, Sizes};
use crate::driver::DIVERGED;
use crate::parts::balanced;
use mc_linalg::internal::{
    Descended, Grouped, NormalEquations, Regressions, Remainder, Residuals, Singles, Steps, dense,
};
use mc_linalg::{LowRank, Mat, Result};

/// A singular value under this share of the largest is rounding error.
const LOST: f64 = 1e-7;
/// A sample gives each line this many entries for each factor and this many more, and never under the third number.
const AMPLE: (usize, usize, usize) = (6, 12, 72);
/// It is taken only if it is under this share of the entries.
const MOST_SAMPLED: f64 = 0.6;
/// It serves while it has this many entries for each degree of freedom.
const LEAST_OVERSAMPLING: f64 = 2.8;
/// Up to this rank, normal equations cost no more than a few conjugate-gradient steps.
const HIGHEST_FOR_EQUATIONS: usize = 32;

/// The matrix `sides[0] * sides[1]'`, and the entries that it is fitted to. The first side is the longer, and the
/// entries are scaled to a size of about 1.
pub(super) struct Factors<'a> {
    all: &'a Remainder,
    /// All of them, or a sample.
    entries: [Grouped; 2],
    sides: [Singles; 2],
    /// The singular values, as they were when the sides were last balanced.
    pub(super) values: Vec<f64>,
    pub(super) sizes: Sizes,
    /// Whether the first side is the columns.
    is_turned: bool,
    /// The entries are divided by both of these powers of two. The start and the result are in units of the first.
    units: [f64; 2],
    seed: u64,
    /// Each side's normal equations, while it has not been turned.
    equations: [NormalEquations; 2],
}

impl<'a> Factors<'a> {
    /// A cold start is on a sample of the entries, if that suits the `rank` that is expected.
    pub(super) fn new(all: &'a Remainder, units: [f64; 2], start: &LowRank, rank: usize, seed: u64) -> Self {
        let is_turned = all.shape().1 > all.shape().0;
        let mut sides = balanced(start).map(|side| Singles::of_block(&side, |_| units[1].sqrt().recip()));
        if is_turned {
            sides.reverse();
        }
        let values = start.singular_values().iter().map(|value| value / units[1]).collect();
        let (entries, sizes) = grouped(all, units, (start.rank() == 0).then_some(rank), seed);
        Self { all, entries, sides, values, sizes, is_turned, units, seed, equations: Default::default() }
    }

    /// The share of the entries that it is fitted to.
    pub(super) fn share(&self) -> f64 {
        self.sizes.entries / self.all.len() as f64
    }

    /// Whether those are a sample that is too small for its rank.
    pub(super) fn has_outgrown_sample(&self) -> bool {
        self.share() < 1.0
            && self.sizes.entries
                < LEAST_OVERSAMPLING * self.rank() as f64 * (self.sizes.lines[0] + self.sizes.lines[1])
    }

    /// Turns to all the entries, or with `may_sample` to a sample that suits its rank.
    pub(super) fn take_entries(&mut self, may_sample: bool) {
        (self.entries, self.sizes) = grouped(self.all, self.units, may_sample.then_some(self.rank()), self.seed);
        self.equations = Default::default();
    }

    /// The squared error of a `matrix` from [`to_matrix`](Self::to_matrix) on all the entries, in double precision.
    pub(super) fn squared_error_on_all(&self, matrix: &LowRank) -> f64 {
        let (left, right) = (matrix.scaled(self.units[0]).scaled_left(), matrix.right());
        let [all, held] = [self.all.all(), self.all.held()].map(|entries| entries.squared_error(&left, right, None));
        (all - held) / (self.units[0] * self.units[1]).powi(2)
    }

    pub(super) fn rank(&self) -> usize {
        self.values.len()
    }

    /// In the entries' own units and shape.
    pub(super) fn to_matrix(&self) -> Result<LowRank> {
        let [long, short] = self.sides.each_ref().map(Singles::to_block);
        let matrix = LowRank::from_factors(&short.scaled(&vec![self.units[1]; self.rank()]), &long)?;
        Ok(if self.is_turned { matrix } else { matrix.transposed() })
    }

    /// The squared error, and the residual to look for directions in.
    pub(super) fn probe(&self) -> (f64, Probe<'_>) {
        let residuals =
            [0, 1].map(|side| Residuals::new(&self.entries[side], &self.sides[side], &self.sides[1 - side]));
        let squared_error = residuals[1].squares.iter().map(|&square| f64::from(square)).sum();
        let counts = (0..self.sides[1].rows()).map(|line| self.entries[1].count(line));
        (squared_error, Probe::new(residuals, counts, self.rank()))
    }

    pub(super) fn squared_error(&self) -> f64 {
        let residuals = Residuals::new(&self.entries[0], &self.sides[0], &self.sides[1]);
        residuals.squares.iter().map(|&square| f64::from(square)).sum()
    }

    /// In the orientation of the entries.
    pub(super) fn shape(&self) -> (usize, usize) {
        self.all.shape()
    }

    pub(super) fn short_side(&self) -> &Singles {
        &self.sides[1]
    }

    /// Adds these directions with these singular values. The next sweep finds their part on the long side.
    pub(super) fn grow(&mut self, found: Found, values: Vec<f64>) {
        let roots: Vec<f64> = values.iter().map(|value| value.sqrt()).collect();
        self.sides[0] = self.sides[0].beside(&Singles::tight(self.sides[0].rows(), values.len()));
        self.sides[1] = self.sides[1].beside(&Singles::of_block(&found.vectors.scaled(&roots), |_| 1.0));
        self.values.extend(values);
    }

    /// Improves the long side and then the short one. Returns the squared error that is left, and the whole gain. If the
    /// factors are `steady`, their normal equations may be made, and kept for the next such sweep.
    pub(super) fn sweep(&mut self, shrinkage: &Shrinkage, relaxation: f64, is_steady: bool) -> Result<Descended> {
        let ridge = self.values.iter().map(|&value| shrinkage.ridge(value).max(1e-25) as f32).collect();
        let regressions = Regressions { ridge, relaxation: relaxation as f32 };
        let uses_equations = is_steady && self.rank() <= HIGHEST_FOR_EQUATIONS;
        if !uses_equations {
            self.equations = Default::default();
        }
        let mut done = Descended::default();
        for side in [0, 1] {
            let [long, short] = &mut self.sides;
            let (own, others) = if side == 0 { (long, &*short) } else { (short, &*long) };
            let half = if uses_equations {
                regressions.descend(&self.entries[side], own, others, Steps::Newton(&mut self.equations[side]))
            } else {
                let share = |line: usize| self.entries[1 - side].count(line) as f32 / self.sizes.entries as f32;
                let steps = Steps::Conjugate { squares: &others.column_squares(share), count: steps };
                regressions.descend(&self.entries[side], own, others, steps)
            };
            done = Descended { squared_error: half.squared_error, gain: done.gain + half.gain };
        }
        if done.squared_error.is_finite() && done.gain.is_finite() { Ok(done) } else { Err(DIVERGED) }
    }

    /// Turns both sides to the matrix's singular vectors, each times the root of its singular value, and drops the
    /// directions that are not `kept`.
    pub(super) fn balance(&mut self, is_kept: impl Fn(f64) -> bool) -> Result<()> {
        self.equations = Default::default();
        // With `U'U = A A'`, `V'V = B B'` and `A'B = P S Q'`, the new sides are `U B Q S^-1/2` and `V A P S^-1/2`.
        let [long, short] = self.sides.each_ref().map(root_of_gram);
        let (long, short) = (long?, short?);
        let core = dense::svd(dense::product(long.transpose(), short.as_ref()).as_ref())?;
        let floor = LOST * core.singular_value(0);
        self.values =
            core.singular_values().iter().copied().take_while(|&value| value > floor && is_kept(value)).collect();
        let scales: Vec<f64> = self.values.iter().map(|value| value.sqrt().recip()).collect();
        for (side, root, vectors) in [(0, &short, core.right()), (1, &long, core.left())] {
            let turn = dense::product(root.as_ref(), vectors.columns(0..scales.len()).scaled(&scales).view());
            self.sides[side] = self.sides[side].times(turn.as_ref());
        }
        Ok(())
    }
}

/// The entries by the long side's lines and by the short side's, or a sample of them if there is a `rank` that it suits.
fn grouped(all: &Remainder, units: [f64; 2], rank: Option<usize>, seed: u64) -> ([Grouped; 2], Sizes) {
    let ((rows, columns), scale) = (all.shape(), (units[0] * units[1]).max(f64::MIN_POSITIVE).recip());
    let enough = rank.map(|rank| (AMPLE.0 * rank + AMPLE.1).max(AMPLE.2));
    let mut entries =
        match enough.filter(|enough| ((enough * rows.max(columns)) as f64) < MOST_SAMPLED * all.len() as f64) {
            Some(enough) => Grouped::sample_both_ways(all, scale, enough, seed),
            None => Grouped::both_ways(all, scale),
        };
    if columns > rows {
        entries.reverse();
    }
    let in_use = |side: &Grouped| (0..side.shape().0).filter(|&line| side.count(line) > 0).count() as f64;
    let sizes = Sizes { entries: entries[0].total() as f64, lines: entries.each_ref().map(in_use) };
    (entries, sizes)
}

/// The Cholesky factor of the columns' inner products. Those are rounded, so the diagonal is raised until there is one.
fn root_of_gram(side: &Singles) -> Result<Mat<f64>> {
    let mut gram = side.gram();
    for raise in [0.0, 1e-6, 1e-4] {
        for at in 0..gram.nrows() {
            gram[(at, at)] += raise * gram[(at, at)] + 1e-60;
        }
        if let Ok(root) = dense::cholesky(gram.as_ref()) {
            return Ok(root);
        }
    }
    Err(DIVERGED)
}

/// The conjugate-gradient steps for a line with this many entries for each unknown. Each leaves about the root of
/// one over that of the line's error.
fn steps(entries_per_unknown: f32) -> usize {
    match entries_per_unknown {
        ..3.0 => 3,
        ..100.0 => 2,
        _ => 1,
    }
}
