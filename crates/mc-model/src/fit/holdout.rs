//! Entries set aside to judge estimates on.

use super::copied_gaps;
use super::estimate::Estimate;
use super::profile::{Order, Profile};
use super::quantile::quantile;
use super::scaling::scaled::Scaled;
use super::scaling::stats::column_stats;
use super::small_rows::SmallRows;
use super::solution::Selection;
use super::training::Training;
use crate::blocks::Blocks;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::model::mixture::warp::Warp;
use crate::model::seen::Seen;
use crate::options::scaling::Scaling;
use crate::summary::{ColumnError, Trial, Validation, Warning};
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
/// Each row costs the cube of the rank, so past this one several entries are taken from the same row.
const CHEAP_RANK: usize = 40;
/// Nine tenths of a Gaussian lie within this many standard deviations.
const NINE_TENTHS: f64 = 1.644_853_6;

/// One or more splits of the entries. Its methods take an estimate for each fold, in their order, or that estimate's
/// errors at the fold's held-out entries, in the data's own units.
pub(super) struct Holdout {
    /// There is at least one.
    pub(super) folds: Vec<Fold>,
    pub(super) scaling: Scaling,
    pub(super) bounds: Bounds,
    /// What an error in each column is divided by.
    units: Vec<f64>,
    column_mean_errors: Vec<Vec<f64>>,
    /// The entries that were split, which for a long table are those of a sample of its rows.
    entries: Observed,
    /// For a table, the scale on which each column is judged.
    warps: Option<Vec<Warp>>,
}

/// One split. Its scaling is learned from its own training entries.
pub(super) struct Fold {
    /// Scaled, as a solver sees it.
    pub(super) train: Observed,
    pub(super) transform: Transform,
    /// In the data's own units.
    pub(super) test: Observed,
}

impl Fold {
    pub(super) fn scaled_test(&self) -> Result<Observed> {
        self.transform.apply(&self.test)
    }
}

impl Holdout {
    /// Holds out entries at random.
    pub(super) fn new(training: &Training<'_>, scaling: Scaling) -> Result<Self> {
        Self::of(training, scaling, None)
    }

    /// The same, but as suits the profile of a table: from a sample of a long one, and like the real gaps of a series.
    pub(super) fn for_contest(training: &Training<'_>, scaling: Scaling) -> Result<Self> {
        Self::of(training, scaling, training.profile.as_deref())
    }

    fn of(training: &Training<'_>, scaling: Scaling, profile: Option<&Profile>) -> Result<Self> {
        let observed = profile.map_or(training.observed, |profile| &profile.entries);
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
            let (train, test) = match profile.filter(|profile| profile.order != Order::None) {
                Some(series) => copied_gaps::split(observed, &series.cells, series.order, held, seed),
                None => split(observed, held, seed)?,
            };
            let stats = column_stats(&train);
            column_mean_errors.push(test.iter().map(|(_, column, value)| stats[column].mean - value).collect());
            let Scaled { transform, entries } = Scaled::new(&train, &stats, scaling)?;
            folds.push(Fold { train: entries, transform, test });
        }
        let warps = profile.map(|profile| profile.warps.clone());
        let bounds = training.bounds(scaling);
        Ok(Self { folds, scaling, bounds, units, column_mean_errors, entries: observed.clone(), warps })
    }

    /// The errors of these estimates.
    pub(super) fn errors(&self, estimates: &[impl Estimate]) -> Vec<Vec<f64>> {
        let pairs = self.folds.iter().zip(estimates);
        pairs.map(|(fold, estimate)| estimate.errors(&fold.transform, &self.bounds, &fold.test)).collect()
    }

    /// The error that is reported.
    pub(super) fn rmse(&self, errors: &[Vec<f64>]) -> f64 {
        let of_folds: Vec<f64> = self.in_units(errors).iter().map(|errors| vector::rms(errors)).collect();
        vector::rms(&of_folds)
    }

    /// The errors as a mixture is compared with the others by them, in one list. A column that spans orders of
    /// magnitude is judged by its logarithms, so that a few huge rows cannot hide the rest.
    pub(super) fn misses(&self, errors: &[Vec<f64>]) -> Vec<f64> {
        let Some(warps) = &self.warps else { return self.in_units(errors).concat() };
        let miss = |column: usize, value, error| warps[column].forward(value + error) - warps[column].forward(value);
        self.measured(errors, miss).concat()
    }

    fn in_units(&self, errors: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.measured(
            errors,
            |column, _, error| if self.units[column] == 0.0 { 0.0 } else { error / self.units[column] },
        )
    }

    /// Each error as `measure(column, value, error)`.
    fn measured(&self, errors: &[Vec<f64>], measure: impl Fn(usize, f64, f64) -> f64) -> Vec<Vec<f64>> {
        let of_fold = |(fold, errors): (&Fold, &Vec<f64>)| {
            fold.test.iter().zip(errors).map(|((_, column, value), &error)| measure(column, value, error)).collect()
        };
        self.folds.iter().zip(errors).map(of_fold).collect()
    }

    /// The account of a search among `trials`, in which `winner` made these estimates.
    pub(super) fn selection(
        &self,
        training: &Training<'_>,
        winner: Trial,
        estimates: &[impl Estimate],
        trials: Vec<Trial>,
    ) -> Result<Selection> {
        let selection = self.account(training, winner, &self.errors(estimates), trials);
        Ok(Selection { calibration: self.calibration(estimates)?, ..selection })
    }

    /// The same from the winner's errors, with deviations left as they are.
    pub(super) fn account(
        &self,
        training: &Training<'_>,
        winner: Trial,
        errors: &[Vec<f64>],
        trials: Vec<Trial>,
    ) -> Selection {
        let validation = Validation {
            entries: self.folds.iter().map(|fold| fold.test.len()).sum(),
            rmse: winner.rmse,
            column_mean_rmse: self.rmse(&self.column_mean_errors),
        };
        Selection {
            validation: Some(validation),
            column_errors: if training.is_table() { self.column_errors(errors) } else { Vec::new() },
            trials,
            warning: self.small_rows_missed(training, errors),
            ..Selection::given(winner.parameters)
        }
    }

    fn column_errors(&self, errors: &[Vec<f64>]) -> Vec<ColumnError> {
        let by_column = |errors: &[Vec<f64>]| {
            let mut columns = vec![Vec::new(); self.units.len()];
            for (fold, errors) in self.folds.iter().zip(errors) {
                for (&column, &error) in fold.test.columns().iter().zip(errors) {
                    columns[column as usize].push(error);
                }
            }
            columns
        };
        let mut all = Vec::new();
        for (column, (ours, plain)) in by_column(errors).iter().zip(by_column(&self.column_mean_errors)).enumerate() {
            let (rmse, column_mean_rmse) = (vector::rms(ours), vector::rms(&plain));
            // A summary is stored as JSON, which has no infinity.
            if !ours.is_empty() && rmse.is_finite() && column_mean_rmse.is_finite() {
                all.push(ColumnError { column, entries: ours.len(), rmse, column_mean_rmse });
            }
        }
        all
    }

    /// A warning, if the root mean square of these errors hides that they are far off in the small rows.
    fn small_rows_missed(&self, training: &Training<'_>, errors: &[Vec<f64>]) -> Option<Warning> {
        // The rows of ratings share one scale.
        if training.levels.is_some_and(Levels::are_ratings) {
            return None;
        }
        let mut small_rows = SmallRows::of(&self.entries);
        for (fold, errors) in self.folds.iter().zip(errors) {
            small_rows.count(&fold.test, errors);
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
            let run = (estimate.fit().matrix.rank() / CHEAP_RANK).pow(2).max(1);
            let cells = fold.test.iter().zip(errors).enumerate();
            for (_, ((row, column, _), error)) in cells.filter(|(place, _)| (place / run).is_multiple_of(stride)) {
                let ratio = error.abs() / deviations.get(row, column)?;
                if ratio.is_finite() {
                    ratios.push(ratio);
                }
            }
        }
        Ok(calibration_of(&mut ratios).unwrap_or(1.0))
    }
}

/// What deviations must be multiplied by for 90% intervals to hold 90% of some errors, which are these multiples of
/// their deviations. Too few of them say nothing.
pub(super) fn calibration_of(ratios: &mut [f64]) -> Option<f64> {
    let are_enough = ratios.len() >= FEWEST_TO_CALIBRATE;
    quantile(ratios, 0.9).filter(|_| are_enough).map(|ninth_decile| ninth_decile / NINE_TENTHS)
}

/// The entries to fit, and `held` others to judge on. A single entry is both fitted and judged.
fn split(observed: &Observed, held: f64, seed: u64) -> Result<(Observed, Observed)> {
    if observed.len() == 1 {
        return Ok((observed.clone(), observed.clone()));
    }
    let split = mc_eval::split(observed, held / observed.len() as f64, seed)?;
    Ok((split.train, split.test))
}
