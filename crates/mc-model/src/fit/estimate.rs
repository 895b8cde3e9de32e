//! What the fitting needs to know of any solver's result.

use super::scaling::scaled::TrainingSet;
use crate::blocks::Blocks;
use crate::model::bounds::Bounds;
use crate::model::kind::Kind;
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::{Observed, Result};
use mc_solvers::Fit;

/// A solver's result on scaled entries. It can be scored on held-out entries, and becomes one [`Kind`] of fit.
///
/// Each `transform` below is the one that scaled those entries.
pub(super) trait Estimate {
    /// How the solver's run went.
    fn fit(&self) -> &Fit;

    /// The same, to correct its status.
    fn fit_mut(&mut self) -> &mut Fit;

    /// The rank to report, if this kind of result has one.
    fn rank(&self) -> Option<usize>;

    /// The clipped predictions at `entries` less their values, all in the data's own units.
    fn errors(&self, transform: &Transform, bounds: &Bounds, entries: &Observed) -> Vec<f64>;

    /// Makes a row that has none of these `entries`, or that was never seen, get the columns' means. No other
    /// prediction changes.
    fn centre(&mut self, entries: &Observed);

    /// The standard deviations in some `(row, column)` cells, which are in order, nearly as its model would give them
    /// before calibration. It was fitted to `train`.
    fn deviations_at(&self, cells: &[(usize, usize)], train: &TrainingSet, scaling: Scaling) -> Result<Vec<f64>>;

    /// What a model keeps of it. Standard deviations are to be multiplied by `calibration`.
    fn to_kind(&self, transform: Transform, scaling: Scaling, blocks: Blocks, calibration: f64) -> Result<Kind>;
}
