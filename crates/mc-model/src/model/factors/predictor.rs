//! The formula for a prediction.

use super::noise_levels::Levels;
use crate::blocks::Blocks;
use crate::model::bounds::Bounds;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Block, Observed};
use std::sync::Arc;

/// `column offset + column scale * (row offset + left[row] . right[column])`. For a row and a column of different
/// blocks it is the column offset alone.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Predictor {
    pub(crate) transform: Transform,
    pub(crate) left: Arc<Block>,
    pub(crate) right: Block,
    pub(crate) blocks: Blocks,
}

impl Predictor {
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.left.rows(), self.right.rows())
    }

    /// The unclipped prediction. A row or column past the end is one that was never seen.
    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        let Transform { mean, row_offsets, column_offsets, .. } = &self.transform;
        match (row_offsets.get(row), column_offsets.get(column)) {
            (Some(_), Some(_)) => self.score_from(row, column, vector::dot(self.left.row(row), self.right.row(column))),
            (None, Some(&offset)) => offset,
            (offset, None) => mean + offset.map_or(0.0, |offset| offset * self.column_scale(column)),
        }
    }

    /// The unclipped prediction of a cell whose factors have this `product`.
    #[inline]
    fn score_from(&self, row: usize, column: usize, product: f64) -> f64 {
        let together = self.blocks.rows[row] == self.blocks.columns[column];
        let own = if together { self.transform.row_offsets[row] + product } else { 0.0 };
        self.transform.column_offsets[column] + self.transform.column_scales[column] * own
    }

    /// The clipped predictions at `entries`, of this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed, bounds: &Bounds) -> Vec<f64> {
        // Each place holds its cell's product of factors first, and then its error.
        let mut errors = vec![0.0; entries.len()];
        entries.add_samples(1.0, &self.left, &self.right, &mut errors);
        entries.update_rows(&mut errors, |row, products| self.turn_to_errors(products, row, entries, bounds));
        errors
    }

    /// Their root mean square, without a vector of them all.
    pub(crate) fn rmse(&self, entries: &Observed, bounds: &Bounds) -> f64 {
        let share = (entries.len().max(1) as f64).sqrt().recip();
        vector::norm(&entries.map_samples(&self.left, &self.right, |rows, products| {
            let mut rest = &mut *products;
            for row in rows {
                let (own, later) = rest.split_at_mut(entries.row_range(row).len());
                self.turn_to_errors(own, row, entries, bounds);
                rest = later;
            }
            vector::norm(products) * share
        }))
    }

    /// From the products of the factors at one row's entries to the errors there.
    #[inline]
    fn turn_to_errors(&self, products: &mut [f64], row: usize, entries: &Observed, bounds: &Bounds) {
        for (error, (column, value)) in products.iter_mut().zip(entries.row(row)) {
            // Clipping would hide a NaN, which the caller must see.
            let score = self.score_from(row, column, *error);
            *error = if score.is_nan() { score } else { bounds.clip(column, score) - value };
        }
    }

    /// A column that was never seen has the first one's scale, which for ratings is every one's.
    pub(super) fn column_scale(&self, column: usize) -> f64 {
        let scales = &self.transform.column_scales;
        scales.get(column).copied().unwrap_or(scales[0])
    }

    /// What a row's coordinates are multiplied by in this column: its factors, then 1 for the bias.
    pub(super) fn column_features(&self, column: usize) -> Vec<f64> {
        features(&self.right, column)
    }

    /// The same for a column's coordinates in this row.
    pub(super) fn row_features(&self, row: usize) -> Vec<f64> {
        features(&self.left, row)
    }
}

/// One row of `factors`, or zeros for a row past the end, followed by the 1 that a bias is multiplied by.
fn features(factors: &Block, index: usize) -> Vec<f64> {
    let own = if index < factors.rows() { factors.row(index).to_vec() } else { vec![0.0; factors.width()] };
    [own, vec![1.0]].concat()
}

/// These rows of `factors`, each followed by that 1, and divided by its level of noise.
pub(super) fn features_of(factors: &Block, levels: &Levels, indices: &[u32]) -> Block {
    let mut features = Block::zeros(indices.len(), factors.width() + 1);
    for (at, &index) in indices.iter().enumerate() {
        let (features, weight) = (features.row_mut(at), levels.of(index as usize).recip());
        features.iter_mut().zip(factors.row(index as usize)).for_each(|(feature, factor)| *feature = weight * factor);
        features[factors.width()] = weight;
    }
    features
}
