//! Entries set aside to judge candidates on.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::predictor::Predictor;
use crate::scaling::{Scaled, column_stats};
use crate::{Scaling, Validation};
use mc_linalg::{Block, Observed, Result, vector};
use std::borrow::Cow;

const SHARE: f64 = 0.1;
/// Small data is split several times, until this many entries have been held out or there are this many folds.
const ENOUGH_ENTRIES: usize = 2000;
const MAX_FOLDS: usize = 5;

pub(crate) struct Holdout {
    pub(crate) folds: Vec<Fold>,
    /// What an error in each column is divided by.
    units: Vec<f64>,
    column_mean_rmse: f64,
}

/// One split. Its scaling is learned from its own training entries, so nothing leaks from the others.
pub(crate) struct Fold {
    pub(crate) train: Observed,
    pub(crate) test: Observed,
    predictor: Predictor,
}

impl Holdout {
    /// With a single entry, that is both fitted and judged.
    pub(crate) fn new(observed: &Observed, scaling: Scaling, bounds: &Bounds, seed: u64) -> Result<Self> {
        let (rows, columns) = observed.shape();
        let units = match scaling {
            Scaling::Columns => column_stats(observed).iter().map(|column| column.deviation).collect(),
            _ => vec![1.0; columns],
        };
        let mut holdout = Self { folds: Vec::new(), units, column_mean_rmse: 0.0 };
        let held = (SHARE * observed.len() as f64).ceil();
        let mut baseline = Vec::new();
        for fold in 0..ENOUGH_ENTRIES.div_ceil(held as usize).min(MAX_FOLDS) {
            let (train, test) = match observed.len() {
                1 => (observed.clone(), observed.clone()),
                all => mc_eval::split(
                    observed,
                    held / all as f64,
                    seed.wrapping_mul(MAX_FOLDS as u64).wrapping_add(fold as u64),
                )
                .map(|split| (split.train, split.test))?,
            };
            let stats = column_stats(&train);
            let errors = test.iter().map(|(_, column, value)| stats[column].mean - value).collect();
            baseline.push(holdout.rms(&test, errors));

            let Scaled { transform, entries } = Scaled::new(Cow::Owned(train), scaling)?;
            let (left, right) = (Block::zeros(rows, 0), Block::zeros(columns, 0));
            let predictor =
                Predictor { transform, left, right, blocks: Blocks::one((rows, columns)), bounds: bounds.clone() };
            holdout.folds.push(Fold { train: entries.into_owned(), test, predictor });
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

    /// The error on one fold's held-out entries of the fit `left * right'` to its training entries.
    pub(crate) fn rmse(&mut self, fold: usize, left: Block, right: Block) -> f64 {
        let predictor = &mut self.folds[fold].predictor;
        (predictor.left, predictor.right) = (left, right);
        let Fold { test, predictor, .. } = &self.folds[fold];
        self.rms(test, predictor.errors(test))
    }

    pub(crate) fn validation(&self, rmse: f64) -> Validation {
        Validation {
            entries: self.folds.iter().map(|fold| fold.test.len()).sum(),
            rmse,
            column_mean_rmse: self.column_mean_rmse,
        }
    }
}
