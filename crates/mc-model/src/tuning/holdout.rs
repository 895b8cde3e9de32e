//! Entries set aside to judge candidates on.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::deviations::Deviations;
use crate::learned::Learned;
use crate::model::Seen;
use crate::predictor::Predictor;
use crate::scaling::{ColumnStats, Scaled, Transform, column_stats};
use crate::{Scaling, Validation};
use mc_linalg::internal::vector;
use mc_linalg::{Observed, Result};

/// The share that is held out, unless that would be more than this many entries.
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

pub(crate) struct Holdout {
    pub(crate) folds: Vec<Fold>,
    scaling: Scaling,
    bounds: Bounds,
    /// What an error in each column is divided by.
    units: Vec<f64>,
    column_mean_rmse: f64,
}

/// One split. Its scaling is learned from its own training entries, so nothing leaks from the others.
pub(crate) struct Fold {
    /// Scaled, as a solver sees it.
    pub(crate) train: Observed,
    /// In the data's own units.
    test: Observed,
    transform: Transform,
}

impl Fold {
    pub(crate) fn scaled_test(&self) -> Result<Observed> {
        self.transform.apply(&self.test)
    }
}

impl Holdout {
    /// With a single entry, that is both fitted and judged.
    pub(crate) fn new(
        observed: &Observed,
        stats: &[ColumnStats],
        scaling: Scaling,
        bounds: Bounds,
        seed: u64,
    ) -> Result<Self> {
        let units = match scaling {
            Scaling::Columns => stats.iter().map(|column| column.deviation).collect(),
            _ => vec![1.0; observed.shape().1],
        };
        let mut holdout = Self { folds: Vec::new(), scaling, bounds, units, column_mean_rmse: 0.0 };
        let held = (SHARE * observed.len() as f64).ceil().min(MOST_ENTRIES);
        let mut baseline = Vec::new();
        for fold in 0..ENOUGH_ENTRIES.div_ceil(held as usize).min(MAX_FOLDS) {
            let seed = seed.wrapping_mul(MAX_FOLDS as u64).wrapping_add(fold as u64);
            let (train, test) = match observed.len() {
                1 => (observed.clone(), observed.clone()),
                all => mc_eval::split(observed, held / all as f64, seed).map(|split| (split.train, split.test))?,
            };
            let stats = column_stats(&train);
            baseline
                .push(holdout.rms(&test, test.iter().map(|(_, column, value)| stats[column].mean - value).collect()));
            let Scaled { transform, entries } = Scaled::new(&train, &stats, scaling)?;
            holdout.folds.push(Fold { train: entries, test, transform });
        }
        holdout.column_mean_rmse = vector::rms(&baseline);
        Ok(holdout)
    }

    fn rms(&self, test: &Observed, mut errors: Vec<f64>) -> f64 {
        for (error, &column) in errors.iter_mut().zip(test.columns()) {
            let unit = self.units[column as usize];
            *error = if unit == 0.0 { 0.0 } else { *error / unit };
        }
        vector::rms(&errors)
    }

    fn predictor(&self, fold: &Fold, learned: &Learned) -> Predictor {
        learned.predictor(fold.transform.clone(), Blocks::one(fold.test.shape()), self.bounds.clone())
    }

    /// The held-out error of a fit to each fold.
    pub(crate) fn rmse(&self, fits: &[Learned]) -> f64 {
        let of_fold =
            |(fold, learned): (&Fold, &Learned)| self.rms(&fold.test, self.predictor(fold, learned).errors(&fold.test));
        vector::rms(&self.folds.iter().zip(fits).map(of_fold).collect::<Vec<_>>())
    }

    /// What the standard deviations of these fits must be multiplied by for 90% intervals to hold 90% of the
    /// held-out values.
    pub(crate) fn calibration(&self, fits: &[Learned]) -> Result<f64> {
        let mut ratios = Vec::new();
        for (fold, learned) in self.folds.iter().zip(fits) {
            let predictor = self.predictor(fold, learned);
            let (belief, seen) = (learned.belief(&predictor, self.scaling != Scaling::Columns)?, Seen::of(&fold.train));
            let deviations = Deviations::new(&predictor, &belief, &seen);
            let stride = (fold.test.len() * self.folds.len() / CALIBRATION_ENTRIES).max(1);
            for ((row, column, _), error) in fold.test.iter().zip(predictor.errors(&fold.test)).step_by(stride) {
                ratios.extend(Some(error.abs() / deviations.get(row, column)?).filter(|ratio| ratio.is_finite()));
            }
        }
        if ratios.len() < FEWEST_TO_CALIBRATE {
            return Ok(1.0);
        }
        let place = ratios.len() * 9 / 10;
        Ok(*ratios.select_nth_unstable_by(place, f64::total_cmp).1 / NINE_TENTHS)
    }

    pub(crate) fn validation(&self, rmse: f64) -> Validation {
        Validation {
            entries: self.folds.iter().map(|fold| fold.test.len()).sum(),
            rmse,
            column_mean_rmse: self.column_mean_rmse,
        }
    }

    pub(crate) fn into_first_transform(self) -> Option<Transform> {
        self.folds.into_iter().next().map(|fold| fold.transform)
    }
}
