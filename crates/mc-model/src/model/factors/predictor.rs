//! The formula for a prediction.

use super::noise_levels::Levels;
use crate::blocks::Blocks;
use crate::model::bounds::Bounds;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Block, Observed};
use std::ops::Range;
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

/// A column's part in that formula, but for its factors.
struct Column {
    offset: f64,
    scale: f64,
    block: u32,
}

impl Column {
    /// For a row of this `block`, whose offset and product of factors add up to `own`.
    #[inline]
    fn score(&self, block: u32, own: f64) -> f64 {
        self.offset + self.scale * if block == self.block { own } else { 0.0 }
    }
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
    fn score_from(&self, row: usize, column: usize, product: f64) -> f64 {
        self.column(column).score(self.blocks.rows[row], self.transform.row_offsets[row] + product)
    }

    fn column(&self, column: usize) -> Column {
        let Transform { column_offsets, column_scales, .. } = &self.transform;
        Column { offset: column_offsets[column], scale: column_scales[column], block: self.blocks.columns[column] }
    }

    /// The clipped predictions at `entries`, of this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed, bounds: &Bounds) -> Vec<f64> {
        // Each place holds its cell's product of factors first, and then its error.
        let (mut errors, columns) = (vec![0.0; entries.len()], self.bounded_columns(bounds));
        entries.add_samples(1.0, &self.left, &self.right, &mut errors);
        entries.update_rows(&mut errors, |row, products| self.turn_to_errors(products, row, entries, &columns));
        errors
    }

    /// Their root mean square, without a vector of them all.
    pub(crate) fn rmse(&self, entries: &Observed, bounds: &Bounds) -> f64 {
        self.rmse_and(entries, bounds, |_, _| ()).0
    }

    /// The same, and what `look` makes of each band of rows and the errors at its entries.
    pub(crate) fn rmse_and<T: Send>(
        &self,
        entries: &Observed,
        bounds: &Bounds,
        look: impl Fn(Range<usize>, &[f64]) -> T + Send + Sync,
    ) -> (f64, Vec<T>) {
        let (share, columns) = ((entries.len().max(1) as f64).sqrt().recip(), self.bounded_columns(bounds));
        let of_bands = entries.map_samples(&self.left, &self.right, |rows, products| {
            let mut rest = &mut *products;
            for row in rows.clone() {
                let (own, later) = rest.split_at_mut(entries.row_range(row).len());
                self.turn_to_errors(own, row, entries, &columns);
                rest = later;
            }
            (vector::norm(products) * share, look(rows, products))
        });
        let (norms, seen): (Vec<f64>, Vec<T>) = of_bands.into_iter().unzip();
        (vector::norm(&norms), seen)
    }

    /// Each column beside its lowest and highest prediction, so that an entry looks in one place.
    fn bounded_columns(&self, bounds: &Bounds) -> Vec<(Column, [f64; 2])> {
        (0..self.shape().1).map(|column| (self.column(column), bounds.of(column))).collect()
    }

    /// From the products of the factors at one row's entries to the errors there.
    #[inline]
    fn turn_to_errors(&self, products: &mut [f64], row: usize, entries: &Observed, columns: &[(Column, [f64; 2])]) {
        let (block, offset) = (self.blocks.rows[row], self.transform.row_offsets[row]);
        for (error, (column, value)) in products.iter_mut().zip(entries.row(row)) {
            let (column, [lowest, highest]) = &columns[column];
            // Plain comparisons keep a NaN, which the caller must see.
            let score = column.score(block, offset + *error);
            let score = if score < *lowest { *lowest } else { score };
            *error = if score > *highest { *highest } else { score } - value;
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
