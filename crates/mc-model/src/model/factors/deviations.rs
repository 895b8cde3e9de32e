//! The variance of a product of factors: the noise, plus what is unknown of the row and of the column.

use super::fitted::Factors;
use super::predictor::features_of;
use super::prior::{Prior, variance};
use crate::model::seen::Seen;
use mc_linalg::{Block, Result};
use std::cell::RefCell;
use std::collections::HashMap;

/// The numbers that each side's remembered covariances may take, which is 256 MiB.
const REMEMBERED: usize = 1 << 25;
/// A row past the end of any model, which stands for one that was never seen.
const UNSEEN: usize = usize::MAX;

/// The standard deviations of the predictions of some factors.
#[derive(Debug)]
pub(crate) struct FactorDeviations<'a> {
    factors: &'a Factors,
    by_row: &'a Seen,
    by_column: Seen,
    rows: Side<'a>,
    columns: Side<'a>,
}

impl<'a> FactorDeviations<'a> {
    pub(crate) fn new(factors: &'a Factors, seen: &'a Seen) -> Self {
        let Factors { predictor, row_prior, column_prior, noise, .. } = factors;
        Self {
            factors,
            by_row: seen,
            by_column: seen.transposed(),
            rows: Side::new(row_prior, &predictor.right, *noise),
            columns: Side::new(column_prior, &predictor.left, *noise),
        }
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        let predictor = &self.factors.predictor;
        // A row's entries say nothing about the columns of another block.
        let row = if predictor.blocks.keep_apart(row, column) { UNSEEN } else { row };
        let of_row = self.rows.variance(row, self.by_row, &predictor.column_features(column))?;
        self.with_column(of_row, &predictor.row_features(row), column)
    }

    /// Adds the noise and the column's part to the variance of a row that has these features.
    pub(super) fn with_column(&self, of_row: f64, row_features: &[f64], column: usize) -> Result<f64> {
        let Factors { predictor, noise, calibration, .. } = self.factors;
        let of_column = self.columns.variance(column, &self.by_column, row_features)?;
        let variance = noise.powi(2) + of_row + of_column;
        Ok(calibration * predictor.column_scale(column) * variance.sqrt())
    }
}

/// The posterior covariances of the rows, or of the columns. Each is worked out when it is first needed.
#[derive(Debug)]
struct Side<'a> {
    prior: &'a Prior,
    /// The factors of the other side.
    others: &'a Block,
    noise: f64,
    covariances: RefCell<HashMap<usize, Block>>,
}

impl<'a> Side<'a> {
    fn new(prior: &'a Prior, others: &'a Block, noise: f64) -> Self {
        Self { prior, others, noise, covariances: RefCell::default() }
    }

    /// The variance of the inner product of `features` with the coordinates at `index`.
    fn variance(&self, index: usize, seen: &Seen, features: &[f64]) -> Result<f64> {
        if self.prior.is_certain() {
            return Ok(0.0);
        }
        let mut known = self.covariances.borrow_mut();
        if let Some(covariance) = known.get(&index) {
            return Ok(variance(covariance, features));
        }
        if known.len() * features.len().pow(2) > REMEMBERED {
            known.clear();
        }
        let covariance = match seen.row(index) {
            [] => self.prior.covariance(),
            entries => self.prior.posterior(&features_of(self.others, entries), self.noise)?.covariance,
        };
        let variance = variance(&covariance, features);
        known.insert(index, covariance);
        Ok(variance)
    }
}
