//! Scaling standard deviations so that their intervals hold the right share of held-out values.

use super::estimate::Estimate;
use super::quantile::quantile;
use super::scaling::scaled::TrainingSet;
use crate::options::scaling::Scaling;
use mc_linalg::{Observed, Result};

/// Standard deviations are checked on about this many entries, and left alone with fewer than this.
const CALIBRATION_ENTRIES: usize = 2000;
const FEWEST_TO_CALIBRATE: usize = 30;
/// Each row costs the cube of the rank, so past this one several entries are taken from the same row.
const CHEAP_RANK: usize = 40;
/// Nine tenths of a Gaussian lie within this many standard deviations.
const NINE_TENTHS: f64 = 1.644_853_6;

/// The held-out entries of one of several `folds`, with an estimate's errors at them.
pub(super) struct HeldCells<'a> {
    pub(super) train: &'a TrainingSet,
    pub(super) test: &'a Observed,
    pub(super) errors: &'a [f64],
    pub(super) folds: usize,
}

impl HeldCells<'_> {
    /// The sizes of some of the errors, in the estimate's standard deviations before calibration.
    pub(super) fn errors_over_deviations(&self, estimate: &impl Estimate, scaling: Scaling) -> Result<Vec<f64>> {
        let stride = (self.test.len() * self.folds / CALIBRATION_ENTRIES).max(1);
        let run = (estimate.fit().matrix.rank() / CHEAP_RANK).pow(2).max(1);
        let all = self.test.iter().zip(self.errors).enumerate();
        let checked = all.filter(|(place, _)| (place / run).is_multiple_of(stride));
        let (cells, errors): (Vec<_>, Vec<f64>) =
            checked.map(|(_, ((row, column, _), error))| ((row, column), error)).unzip();
        let deviations = estimate.deviations_at(&cells, self.train, scaling)?;
        let ratios = errors.iter().zip(deviations).map(|(error, deviation)| error.abs() / deviation);
        Ok(ratios.filter(|ratio| ratio.is_finite()).collect())
    }
}

/// What deviations must be multiplied by for 90% intervals to hold 90% of some errors, which are these multiples of
/// their deviations. Too few of them say nothing.
pub(super) fn calibration_of(ratios: &mut [f64]) -> Option<f64> {
    let are_enough = ratios.len() >= FEWEST_TO_CALIBRATE;
    quantile(ratios, 0.9).filter(|_| are_enough).map(|ninth_decile| ninth_decile / NINE_TENTHS)
}
