//! The formula for a prediction.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::scaling::Transform;
use mc_linalg::{Block, Observed, vector};

/// `row offset + column offset + column scale * left[row] . right[column]`, within bounds. The product counts only
/// for a row and a column of one block.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Predictor {
    pub(crate) transform: Transform,
    pub(crate) left: Block,
    pub(crate) right: Block,
    pub(crate) blocks: Blocks,
    pub(crate) bounds: Bounds,
}

impl Predictor {
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.left.rows(), self.right.rows())
    }

    /// The unclipped prediction of a cell whose factors have this `product`.
    #[inline]
    pub(crate) fn score_from(&self, row: usize, column: usize, product: f64) -> f64 {
        let product = if self.blocks.rows[row] == self.blocks.columns[column] { product } else { 0.0 };
        self.transform.row_offsets[row]
            + self.transform.column_offsets[column]
            + self.transform.column_scales[column] * product
    }

    /// The unclipped prediction. A row or column past the end is one that was never seen.
    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        let Transform { mean, row_offsets, column_offsets, .. } = &self.transform;
        match (row_offsets.get(row), column_offsets.get(column)) {
            (Some(_), Some(_)) => self.score_from(row, column, vector::dot(self.left.row(row), self.right.row(column))),
            (row_offset, column_offset) => row_offset.unwrap_or(&0.0) + column_offset.unwrap_or(mean),
        }
    }

    /// The predictions at `entries`, of this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed) -> Vec<f64> {
        let mut errors = vec![0.0; entries.len()];
        entries.add_samples(1.0, &self.left, &self.right, &mut errors);
        for row in 0..entries.shape().0 {
            for (error, (column, value)) in errors[entries.row_range(row)].iter_mut().zip(entries.row(row)) {
                *error = self.bounds.clip(column, self.score_from(row, column, *error)) - value;
            }
        }
        errors
    }
}
