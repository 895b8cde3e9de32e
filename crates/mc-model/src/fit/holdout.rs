//! Entries set aside to judge estimates on.

use super::calibration::{HeldCells, calibration_of};
use super::copied_gaps;
use super::estimate::Estimate;
use super::profile::{Order, Profile};
use super::scaling::scaled::{TrainingSet, transform_of};
use super::scaling::stats::{ColumnStats, column_stats, stats_without};
use super::small_rows::SmallRows;
use super::solution::Selection;
use super::training::Training;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::model::mixture::warp::Warp;
use crate::options::scaling::Scaling;
use crate::summary::{ColumnError, Trial, Validation, Warning};
use mc_linalg::internal::{Remainder, vector};
use mc_linalg::{Observed, Result};

/// The share that is held out, unless that would be more than this many entries, which measure an error well enough.
const SHARE: f64 = 0.1;
const MOST_ENTRIES: f64 = 200_000.0;
/// Small data is split several times, until this many entries have been held out or there are this many folds.
const ENOUGH_ENTRIES: usize = 2000;
const MAX_FOLDS: usize = 5;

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
    pub(super) train: TrainingSet,
    /// In the data's own units.
    pub(super) test: Observed,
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
        let held = (SHARE * observed.len() as f64).ceil().min(MOST_ENTRIES);
        let fold_count = ENOUGH_ENTRIES.div_ceil(held as usize).min(MAX_FOLDS);
        let series = profile.filter(|profile| profile.order != Order::None);

        let mut folds = Vec::new();
        for fold in 0..fold_count {
            // Neighbouring seeds share no fold.
            let seed = training.settings.seed.wrapping_mul(MAX_FOLDS as u64).wrapping_add(fold as u64);
            let (entries, test, stats, transform);
            if held == MOST_ENTRIES && profile.is_none() && scaling != Scaling::Biases {
                // So many entries are not copied.
                entries = Remainder::by_hash(observed, held / observed.len() as f64, seed);
                test = entries.held().clone();
                stats = stats_without(&training.stats, &test);
                transform = transform_of(observed, &stats, scaling);
            } else {
                let train;
                (train, test) = match series {
                    Some(series) => copied_gaps::split(observed, &series.cells, series.order, held, seed),
                    None => split(observed, held, seed)?,
                };
                let is_one_entry = observed.len() < train.len() + test.len();
                entries = if is_one_entry { Remainder::whole(&train) } else { Remainder::new(observed, &test) };
                stats = column_stats(&train);
                transform = transform_of(&train, &stats, scaling);
            }
            folds.push((Fold { train: TrainingSet::new(entries, transform), test }, stats));
        }
        let warps = profile.map(|profile| profile.warps.clone());
        Ok(Self { entries: observed.clone(), warps, ..Self::with_folds(training, scaling, folds) })
    }

    /// Of these splits of all the entries, each with the statistics of its training entries.
    pub(super) fn with_folds(training: &Training<'_>, scaling: Scaling, folds: Vec<(Fold, Vec<ColumnStats>)>) -> Self {
        let units = match scaling {
            Scaling::Columns => training.stats.iter().map(|column| column.deviation).collect(),
            _ => vec![1.0; training.stats.len()],
        };
        let mut column_mean_errors = Vec::new();
        for (fold, stats) in &folds {
            column_mean_errors.push(fold.test.iter().map(|(_, column, value)| stats[column].mean - value).collect());
        }
        let folds = folds.into_iter().map(|(fold, _)| fold).collect();
        let bounds = training.bounds(scaling);
        Self { folds, scaling, bounds, units, column_mean_errors, entries: training.observed.clone(), warps: None }
    }

    /// The errors of these estimates.
    pub(super) fn errors(&self, estimates: &[impl Estimate]) -> Vec<Vec<f64>> {
        let pairs = self.folds.iter().zip(estimates);
        pairs.map(|(fold, estimate)| estimate.errors(&fold.train.transform, &self.bounds, &fold.test)).collect()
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
        let errors = self.errors(estimates);
        let selection = self.account(training, winner, &errors, trials);
        Ok(Selection { calibration: self.calibration(estimates, &errors)?, ..selection })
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
    fn calibration(&self, estimates: &[impl Estimate], errors: &[Vec<f64>]) -> Result<f64> {
        let mut ratios = Vec::new();
        for ((fold, estimate), errors) in self.folds.iter().zip(estimates).zip(errors) {
            let cells = HeldCells { train: &fold.train, test: &fold.test, errors, folds: self.folds.len() };
            ratios.extend(cells.errors_over_deviations(estimate, self.scaling)?);
        }
        Ok(calibration_of(&mut ratios).unwrap_or(1.0))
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
