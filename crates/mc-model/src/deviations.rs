//! How sure each prediction is.

use crate::Model;
use crate::belief::{Belief, Prior, variance};
use crate::model::Seen;
use crate::new_row::features_of;
use crate::predictor::Predictor;
use mc_linalg::internal::dense;
use mc_linalg::{Block, Result};
use std::cell::RefCell;
use std::collections::HashMap;

/// The numbers that each side's remembered covariances may take.
const REMEMBERED: usize = 1 << 25;

/// The standard deviations of a model's errors on values that it has not seen.
///
/// A variance is that of the noise, plus what the entries leave unknown of the row and of the column. The root is
/// scaled so that 1.645 of it held nine tenths of the errors on held-out entries, if any were held out. A row or a
/// column costs `O(its entries rank^2 + rank^3)` when it is first asked about.
#[derive(Debug)]
pub struct Deviations<'a> {
    predictor: &'a Predictor,
    belief: &'a Belief,
    by_row: &'a Seen,
    by_column: Seen,
    covariances: [RefCell<HashMap<usize, Block>>; 2],
}

impl Model {
    /// The standard deviations of this model's predictions.
    pub fn deviations(&self) -> Deviations<'_> {
        Deviations::new(&self.predictor, &self.belief, &self.seen)
    }
}

impl<'a> Deviations<'a> {
    pub(crate) fn new(predictor: &'a Predictor, belief: &'a Belief, seen: &'a Seen) -> Self {
        Self {
            predictor,
            belief,
            by_row: seen,
            by_column: seen.transposed(predictor.shape().1),
            covariances: Default::default(),
        }
    }

    /// The standard deviation for one cell. A row or column outside the model is one that was never seen.
    pub fn get(&self, row: usize, column: usize) -> Result<f64> {
        let Predictor { right, blocks, .. } = self.predictor;
        let apart = blocks.rows.get(row).zip(blocks.columns.get(column)).is_some_and(|(row, column)| row != column);
        let row = if apart { usize::MAX } else { row };
        let features = self.predictor.column_features(column);
        let of_row = self.variance(0, &self.belief.rows, right, self.by_row, row, &features)?;
        self.with_column(of_row, &self.predictor.row_features(row), column)
    }

    /// Adds the noise and the column's part to the variance of a row that has these features.
    pub(crate) fn with_column(&self, of_row: f64, row_features: &[f64], column: usize) -> Result<f64> {
        let of_column =
            self.variance(1, &self.belief.columns, &self.predictor.left, &self.by_column, column, row_features)?;
        let scales = &self.predictor.transform.column_scales;
        let scale = scales.get(column).copied().unwrap_or(self.predictor.typical_scale());
        Ok(self.belief.calibration * scale * (self.belief.noise.powi(2) + of_row + of_column).sqrt())
    }

    fn variance(
        &self,
        side: usize,
        prior: &Prior,
        others: &Block,
        seen: &Seen,
        index: usize,
        features: &[f64],
    ) -> Result<f64> {
        if prior.root.norm() == 0.0 {
            return Ok(0.0);
        }
        let mut known = self.covariances[side].borrow_mut();
        if let Some(covariance) = known.get(&index) {
            return Ok(variance(covariance, features));
        }
        if known.len() * features.len().pow(2) > REMEMBERED {
            known.clear();
        }
        let covariance = match seen.row(index) {
            [] => Block::from_mat(dense::product(prior.root.view(), prior.root.view().transpose()).as_ref()),
            entries => prior.given(&features_of(others, entries), self.belief.noise)?.covariance,
        };
        Ok(variance(known.entry(index).or_insert(covariance), features))
    }
}
