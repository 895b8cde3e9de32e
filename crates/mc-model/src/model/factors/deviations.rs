//! The variance of a product of factors: the noise, plus what is unknown of the row and of the column.

use super::fitted::Factors;
use super::lines::Lines;
use super::prior::variance;
use crate::model::seen::Seen;
use mc_linalg::internal::vector;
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
    pub(super) factors: &'a Factors,
    by_row: &'a Seen,
    by_column: Seen,
    rows: Side<'a>,
    columns: Side<'a>,
}

impl<'a> FactorDeviations<'a> {
    pub(crate) fn new(factors: &'a Factors, seen: &'a Seen) -> Self {
        Self {
            factors,
            by_row: seen,
            by_column: seen.transposed(),
            rows: Side::new(Lines::rows(factors)),
            columns: Side::new(Lines::columns(factors)),
        }
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        let Factors { predictor, cold, .. } = self.factors;
        // A row's entries say nothing about the columns of another block.
        let row = if predictor.blocks.keep_apart(row, column) { UNSEEN } else { row };
        let (cold_row, cold_column) = (cold.of_row(row), cold.of_column(column));
        if cold_row.is_some() || cold_column.is_some() {
            return self.with_features((row, cold_row), (column, cold_column));
        }
        let of_row = self.rows.variance(row, self.by_row, &predictor.column_features(column))?;
        self.with_column(of_row, (&predictor.row_features(row), self.factors.levels.rows.of(row)), column)
    }

    /// Adds the noise and the column's part to the variance of a row that has these features and this level.
    pub(super) fn with_column(&self, of_row: f64, (row_features, level): (&[f64], f64), column: usize) -> Result<f64> {
        let Factors { predictor, noise, levels, calibration, .. } = self.factors;
        let of_column = self.columns.variance(column, &self.by_column, row_features)?;
        let variance = (noise * level * levels.columns.of(column)).powi(2) + of_row + of_column;
        Ok(calibration * predictor.column_scale(column) * variance.sqrt())
    }

    /// The deviation in a cell whose row or column was placed by its features, and so comes with its covariance.
    fn with_features(
        &self,
        (row, cold_row): (usize, Option<Block>),
        (column, cold_column): (usize, Option<Block>),
    ) -> Result<f64> {
        let of_row = match cold_row {
            Some(covariance) => Unknown::cold(covariance),
            None => self.rows.with_covariance(row, self.by_row, |covariance| self.posterior(covariance))?,
        };
        let of_column = match cold_column {
            Some(covariance) => Unknown::cold(covariance),
            None => self.columns.with_covariance(column, &self.by_column, |covariance| self.posterior(covariance))?,
        };
        let (features, level) = (self.factors.predictor.row_features(row), self.factors.levels.rows.of(row));
        Ok(self.of_product(&of_row, (&features, level), column, &of_column))
    }

    /// The same for a new row, with this posterior covariance, and these features and level.
    pub(super) fn in_cold_column(&self, of_row: &Block, row: (&[f64], f64), column: usize, of_column: Block) -> f64 {
        self.of_product(&self.posterior(of_row), row, column, &Unknown::cold(of_column))
    }

    fn posterior(&self, covariance: &Block) -> Unknown {
        Unknown { covariance: covariance.clone(), calibration: self.factors.calibration }
    }

    /// The deviation from what is unknown of a row and a column. For a cold id that is so much that the product of the
    /// two errors counts too.
    fn of_product(
        &self,
        of_row: &Unknown,
        (row_features, level): (&[f64], f64),
        column: usize,
        of_column: &Unknown,
    ) -> f64 {
        let Factors { predictor, noise, levels, calibration, .. } = self.factors;
        let width = predictor.right.width();
        let mut of_both = 0.0;
        for factor in 0..width {
            of_both += vector::dot(&of_row.covariance.row(factor)[..width], &of_column.covariance.row(factor)[..width]);
        }
        let of_each = of_row.variance(&predictor.column_features(column)) + of_column.variance(row_features);
        let noise = noise * level * levels.columns.of(column);
        predictor.column_scale(column) * ((calibration * noise).powi(2) + of_each + of_both.max(0.0)).sqrt()
    }
}

/// The covariance of one id's coordinates, and what its deviations are to be multiplied by.
struct Unknown {
    covariance: Block,
    calibration: f64,
}

impl Unknown {
    /// A cold id's covariance was measured on held-out ids, and needs no correction.
    fn cold(covariance: Block) -> Self {
        Self { covariance, calibration: 1.0 }
    }

    fn variance(&self, features: &[f64]) -> f64 {
        self.calibration.powi(2) * variance(&self.covariance, features)
    }
}

/// The posterior covariances of the rows, or of the columns. Each is worked out when it is first needed.
#[derive(Debug)]
struct Side<'a> {
    lines: Lines<'a>,
    covariances: RefCell<HashMap<usize, Block>>,
}

impl<'a> Side<'a> {
    fn new(lines: Lines<'a>) -> Self {
        Self { lines, covariances: RefCell::default() }
    }

    /// The variance of the inner product of `features` with the coordinates at `index`.
    fn variance(&self, index: usize, seen: &Seen, features: &[f64]) -> Result<f64> {
        if self.lines.prior.is_certain() {
            return Ok(0.0);
        }
        self.with_covariance(index, seen, |covariance| variance(covariance, features))
    }

    /// What `work` makes of the covariance of the coordinates at `index`.
    fn with_covariance<T>(&self, index: usize, seen: &Seen, work: impl FnOnce(&Block) -> T) -> Result<T> {
        let mut known = self.covariances.borrow_mut();
        if let Some(covariance) = known.get(&index) {
            return Ok(work(covariance));
        }
        if known.len() * self.lines.prior.mean.len().pow(2) > REMEMBERED {
            known.clear();
        }
        let covariance = self.lines.covariance(index, seen.row(index))?;
        let result = work(&covariance);
        known.insert(index, covariance);
        Ok(result)
    }
}
