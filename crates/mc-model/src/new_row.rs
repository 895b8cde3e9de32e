//! Folding a new row into a model that is held fixed.

use crate::Model;
use crate::belief::variance;
use crate::deviations::Deviations;
use mc_linalg::internal::vector;
use mc_linalg::{Block, Error, Result};

/// What a model makes of a row that it has not seen, from some of that row's values.
#[derive(Debug, Clone)]
pub struct NewRow<'a> {
    model: &'a Model,
    coordinates: Vec<f64>,
    covariance: Block,
}

impl Model {
    /// Places a new row by its `(column, value)` pairs, in `O(values rank^2 + rank^3)`. With none, it is a typical row.
    pub fn new_row(&self, values: impl IntoIterator<Item = (usize, f64)>) -> Result<NewRow<'_>> {
        let (predictor, belief) = (&self.predictor, &self.belief);
        let (mut columns, mut surprises) = (Vec::new(), Vec::new());
        for (column, value) in values {
            let (row, shape) = (self.shape().0, self.shape());
            let scale =
                *predictor.transform.column_scales.get(column).ok_or(Error::OutOfBounds { row, column, shape })?;
            if !value.is_finite() {
                return Err(Error::NotFinite { row, column, value });
            }
            if scale != 0.0 && self.knows_column(column) {
                let expected = vector::dot(&predictor.column_features(column), &belief.rows.mean);
                surprises.push((value - predictor.transform.column_offsets[column]) / scale - expected);
                columns.push(column as u32);
            }
        }
        let updated = belief.rows.given(&features_of(&predictor.right, &columns), belief.noise)?;
        let coordinates =
            updated.shift(&surprises).iter().zip(&belief.rows.mean).map(|(shift, mean)| mean + shift).collect();
        Ok(NewRow { model: self, coordinates, covariance: updated.covariance })
    }
}

/// These rows of `factors`, each followed by the 1 that a bias is multiplied by.
pub(crate) fn features_of(factors: &Block, indices: &[u32]) -> Block {
    Block::from_fn(indices.len(), factors.width() + 1, |at, factor| {
        factors.row(indices[at] as usize).get(factor).copied().unwrap_or(1.0)
    })
}

impl NewRow<'_> {
    /// The prediction for one column. One outside the model stands for a column that was never seen.
    pub fn predict(&self, column: usize) -> f64 {
        let predictor = &self.model.predictor;
        let score = match predictor.transform.column_scales.get(column) {
            Some(scale) => {
                predictor.transform.column_offsets[column]
                    + scale * vector::dot(&predictor.column_features(column), &self.coordinates)
            }
            None => predictor.transform.mean,
        };
        predictor.bounds.clip(column, score)
    }

    /// The standard deviation of that prediction's error. `deviations` must be the same model's.
    pub fn deviation(&self, deviations: &Deviations<'_>, column: usize) -> Result<f64> {
        let features = self.model.predictor.column_features(column);
        let own = [&self.coordinates[..features.len() - 1], &[1.0]].concat();
        deviations.with_column(variance(&self.covariance, &features), &own, column)
    }
}
