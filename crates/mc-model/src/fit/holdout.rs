//! Entries set aside to judge estimates on.

use super::estimate::Estimate;
use super::scaling::scaled::Scaled;
use super::scaling::stats::column_stats;
use super::small_rows::SmallRows;
use super::solution::Selection;
use super::training::Training;
use crate::blocks::Blocks;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::model::seen::Seen;
use crate::options::scaling::Scaling;
use crate::summary::{Trial, Validation, Warning};
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Observed, Result};

/// The share that is held out, unless that would be more than this many entries, which measure an error well enough.
const SHARE: f64 = 0.1;
const MOST_ENTRIES: f64 = 200_000.0;
/// Small data is split several times, until this many entries have been held out or there are this many folds.
const ENOUGH_ENTRIES: usize = 2000;
const MAX_FOLDS: usize = 5;
/// Standard deviations are checked on about this many entries, and left alone with fewer than this.
const CALIBRATION_ENTRIES: usize = 2000;
const FEWEST_TO_CALIBRATE: usize = 30;
/// Nine tenths of a Gaussian lie within this many standard deviations.
const NINE_TENTHS: f64 = 1.644_853_6;

/// One or more splits of the entries. Its methods take an estimate for each fold, in their order.
pub(super) struct Holdout {
    /// There is at least one.
    pub(super) folds: Vec<Fold>,
    pub(super) scaling: Scaling,
    pub(super) bounds: Bounds,
    /// What an error in each column is divided by.
    units: Vec<f64>,
    column_mean_rmse: f64,
}

/// One split. Its scaling is learned from its own training entries, so nothing leaks from the others.
pub(super) struct Fold {
    /// Scaled, as a solver sees it.
    pub(super) train: Observed,
    pub(super) transform: Transform,
    /// In the data's own units.
    test: Observed,
}

impl Fold {
    pub(super) fn scaled_test(&self) -> Result<Observed> {
        self.transform.apply(&self.test)
    }
}

impl Holdout {
    pub(super) fn new(training: &Training<'_>, scaling: Scaling) -> Result<Self> {
        let observed = training.observed;
        let units = match scaling {
            Scaling::Columns => training.stats.iter().map(|column| column.deviation).collect(),
            _ => vec![1.0; observed.shape().1],
        };
        let held = (SHARE * observed.len() as f64).ceil().min(MOST_ENTRIES);
        let fold_count = ENOUGH_ENTRIES.div_ceil(held as usize).min(MAX_FOLDS);

        let mut folds = Vec::new();
        let mut column_mean_errors = Vec::new();
        for fold in 0..fold_count {
            // Neighbouring seeds share no fold.
            let seed = training.settings.seed.wrapping_mul(MAX_FOLDS as u64).wrapping_add(fold as u64);
            let (train, test) = split(observed, held, seed)?;
            let stats = column_stats(&train);
            let errors = test.iter().map(|(_, column, value)| stats[column].mean - value).collect();
            column_mean_errors.push(rms_in_units(&test, errors, &units));
            let Scaled { transform, entries } = Scaled::new(&train, &stats, scaling)?;
            folds.push(Fold { train: entries, transform, test });
        }
        let column_mean_rmse = vector::rms(&column_mean_errors);
        Ok(Self { folds, scaling, bounds: training.bounds(scaling), units, column_mean_rmse })
    }

    /// The error of these estimates on the held-out entries.
    pub(super) fn rmse(&self, estimates: &[impl Estimate]) -> f64 {
        let mut of_folds = Vec::new();
        for (fold, estimate) in self.folds.iter().zip(estimates) {
            let errors = estimate.errors(&fold.transform, &self.bounds, &fold.test);
            of_folds.push(rms_in_units(&fold.test, errors, &self.units));
        }
        vector::rms(&of_folds)
    }

    /// The account of a search among `trials`, in which `winner` made these estimates.
    pub(super) fn selection(
        &self,
        training: &Training<'_>,
        winner: Trial,
        estimates: &[impl Estimate],
        trials: Vec<Trial>,
    ) -> Result<Selection> {
        let validation = Validation {
            entries: self.folds.iter().map(|fold| fold.test.len()).sum(),
            rmse: winner.rmse,
            column_mean_rmse: self.column_mean_rmse,
        };
        let calibration = self.calibration(estimates)?;
        let warning = self.small_rows_missed(training, estimates);
        Ok(Selection { parameters: winner.parameters, validation: Some(validation), calibration, trials, warning })
    }

    /// A warning, if the error of these estimates hides that they fail in the small rows.
    fn small_rows_missed(&self, training: &Training<'_>, estimates: &[impl Estimate]) -> Option<Warning> {
        // The rows of ratings share one scale.
        if training.levels.is_some_and(Levels::are_ratings) {
            return None;
        }
        let mut small_rows = SmallRows::of(training.observed);
        for (fold, estimate) in self.folds.iter().zip(estimates) {
            small_rows.count(&fold.test, &estimate.errors(&fold.transform, &self.bounds, &fold.test));
        }
        small_rows.warning()
    }

    /// What the standard deviations of these estimates must be multiplied by for 90% intervals to hold 90% of the
    /// held-out values.
    fn calibration(&self, estimates: &[impl Estimate]) -> Result<f64> {
        let mut ratios = Vec::new();
        for (fold, estimate) in self.folds.iter().zip(estimates) {
            let uncalibrated =
                estimate.to_kind(fold.transform.clone(), self.scaling, Blocks::one(fold.test.shape()), 1.0)?;
            let seen = Seen::of(&fold.train);
            let deviations = uncalibrated.deviations(&seen);
            let errors = uncalibrated.errors(&fold.test, &self.bounds);
            let stride = (fold.test.len() * self.folds.len() / CALIBRATION_ENTRIES).max(1);
            for ((row, column, _), error) in fold.test.iter().zip(errors).step_by(stride) {
                let ratio = error.abs() / deviations.get(row, column)?;
                if ratio.is_finite() {
                    ratios.push(ratio);
                }
            }
        }
        if ratios.len() < FEWEST_TO_CALIBRATE {
            return Ok(1.0);
        }
        let place = ratios.len() * 9 / 10;
        let (_, ninth_decile, _) = ratios.select_nth_unstable_by(place, f64::total_cmp);
        Ok(*ninth_decile / NINE_TENTHS)
    }
}

/// The entries to fit, and `held` others to judge on. A single entry is both fitted and judged.
fn split(observed: &Observed, held: f64, seed: u64) -> Result<(Observed, Observed)> {
    if observed.len() == 1 {
        return Ok((observed.clone(), observed.clone()));
    }
    let split = mc_eval::split(observed, held / observed.len() as f64, seed)?;
    Ok((split.train, split.test))
}

/// The root mean square of the errors at the entries of `test`, each in the unit of its column.
fn rms_in_units(test: &Observed, mut errors: Vec<f64>, units: &[f64]) -> f64 {
    for (error, &column) in errors.iter_mut().zip(test.columns()) {
        let unit = units[column as usize];
        *error = if unit == 0.0 { 0.0 } else { *error / unit };
    }
    vector::rms(&errors)
}
