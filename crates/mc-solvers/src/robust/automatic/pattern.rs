//! The low-rank part's step: which directions of a matrix are pattern, and which are noise.

use super::correlation::columns_are_related;
use super::is_thin;
use super::start::Start;
use super::thresholds::Thresholds;
use crate::driver::Problem;
use crate::parts::Subspace;
use crate::{Observed, Svd};
use mc_linalg::{Block, LowRank, Operator, Result, degrees_of_freedom};

/// With over this many rows for each column, a matrix is tall. As an ordinary direction, its level would take a number
/// for each row, and with them much more noise than the columns' medians have.
const TALL: usize = 2;
/// A tall matrix with up to this many columns, and at least this density, has its correlations tested.
pub(super) const MOST_TESTED_COLUMNS: usize = 64;
const LEAST_TESTED_DENSITY: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Directions alone. Any level is among them.
    Directions,
    /// A level for each column, and directions about those.
    LevelsAndDirections,
    /// A level for each column.
    Levels,
}

pub(super) struct Pattern {
    form: Form,
    /// Whether the leading direction is known to be pattern, so that it is kept whole whatever the cutoff.
    spares_first: bool,
    subspace: Subspace,
    freedom: usize,
    /// A 1 for each row.
    ones: Block,
}

impl Pattern {
    pub(super) fn new(
        problem: &Problem<'_, Observed>,
        start: &Start,
        residual: Option<&[f64]>,
        clustered: bool,
    ) -> Result<Self> {
        let observed = problem.data();
        let (rows, columns) = observed.shape();
        // The residual of a warm start has lost the correlations.
        let testable = columns <= MOST_TESTED_COLUMNS
            && observed.density() >= LEAST_TESTED_DENSITY
            && problem.warm_start.is_none();
        let thin = is_thin((rows, columns));
        // A direction that would meet any entries whatever is no evidence of a pattern.
        let has_room = degrees_of_freedom((rows, columns), 1) < observed.len();
        // The wider threshold may let in outliers that drown a correlation, and the narrower may cut off its rows.
        let related_within =
            |threshold| residual.is_some_and(|residual| columns_are_related(observed, residual, threshold));
        let (form, spares_first) = if !has_room {
            (Form::Levels, false)
        } else if clustered || rows <= TALL * columns {
            (Form::Directions, clustered || thin)
        } else if !testable {
            (Form::LevelsAndDirections, thin)
        } else if related_within(start.threshold) || related_within(start.bulk_threshold) {
            (Form::LevelsAndDirections, true)
        } else {
            (Form::Levels, false)
        };
        let (subspace, ones) = (Subspace::new(problem, Svd::Power(1))?, Block::from_fn(rows, 1, |_, _| 1.0));
        Ok(Self { form, spares_first, subspace, freedom: start.freedom, ones })
    }

    /// The pattern in `target`.
    pub(super) fn fit(&mut self, target: &dyn Operator, thresholds: &Thresholds) -> Result<LowRank> {
        if self.form == Form::Directions {
            let kept = directions(&mut self.subspace, target, thresholds.cutoff, self.spares_first)?;
            self.freedom = degrees_of_freedom(kept.shape(), kept.rank());
            return Ok(kept);
        }
        let (rows, columns) = target.shape();
        let means = target.transposed_product(&self.ones).scaled(&[1.0 / rows as f64]);
        if self.form == Form::Levels {
            return Ok(LowRank::from_factors(&self.ones, &means)?.truncated(self.subspace.max_rank));
        }

        let centred = Centred { matrix: target, ones: &self.ones, means: &means };
        let varying = directions(&mut self.subspace, &centred, thresholds.cutoff, self.spares_first)?;
        self.freedom = degrees_of_freedom((rows, columns), varying.rank());
        let right = varying.right().clone().scaled(varying.singular_values());
        let whole = LowRank::from_factors(&varying.left().beside(&self.ones), &right.beside(&means))?;
        // The levels often lie along the other directions, as when each row is a multiple of one profile. What they add
        // to the rank is then only noise.
        let mut spectrum = whole.singular_values().to_vec();
        if let Some(last) = spectrum.get_mut(varying.rank()) {
            let freedom = columns - varying.rank();
            *last = shrink(*last, thresholds.cutoff_for_level(freedom));
            if *last > 0.0 {
                self.freedom += freedom;
            } else if !is_thin((rows, columns)) {
                // Directions alone then say as much, for less work. In a thin table they may not once the cutoff falls.
                self.form = Form::Directions;
            }
        }
        spectrum.truncate(self.subspace.max_rank);
        Ok(whole.with_singular_values(&spectrum))
    }

    /// The degrees of freedom of the last fit.
    pub(super) fn freedom(&self) -> usize {
        self.freedom
    }

    /// Whether there may be directions above the cutoff that the last fit did not look at.
    pub(super) fn incomplete(&self) -> bool {
        self.subspace.incomplete()
    }

    /// The number of directions that the last fit looked at.
    pub(super) fn width(&self) -> usize {
        self.subspace.width()
    }
}

fn directions(subspace: &mut Subspace, target: &dyn Operator, cutoff: f64, spares_first: bool) -> Result<LowRank> {
    subspace.threshold(target, |spectrum| {
        spectrum.iter_mut().skip(usize::from(spares_first)).for_each(|value| *value = shrink(*value, cutoff));
    })
}

/// Zero up to the cutoff, and nearly the value itself well above it. It has no jump, which could make the steps cycle.
fn shrink(value: f64, cutoff: f64) -> f64 {
    if value > cutoff { value - cutoff * (cutoff / value) } else { 0.0 }
}

/// `matrix - ones means'`, never formed.
struct Centred<'a> {
    matrix: &'a dyn Operator,
    ones: &'a Block,
    means: &'a Block,
}

impl Operator for Centred<'_> {
    fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.matrix.add_product(scale, input, output);
        output.add_product(-scale, self.ones.view(), self.means.inner(input).as_ref());
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.matrix.add_transposed_product(scale, input, output);
        output.add_product(-scale, self.means.view(), self.ones.inner(input).as_ref());
    }
}
