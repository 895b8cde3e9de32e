//! The way between the user's numbers and those that a solver sees.

use mc_linalg::{Observed, Result};

/// `value = column_offsets[column] + column_scales[column] * (row_offsets[row] + what the solver sees)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Transform {
    /// The offset of a column that has never been seen.
    pub(crate) mean: f64,
    pub(crate) row_offsets: Vec<f64>,
    pub(crate) column_offsets: Vec<f64>,
    /// It is 0 for a column that does not vary.
    pub(crate) column_scales: Vec<f64>,
}

impl Transform {
    /// The transform that changes nothing.
    pub(crate) fn identity(shape: (usize, usize)) -> Self {
        Self::uniform(shape, 0.0, 1.0)
    }

    /// One offset and one scale for every cell.
    pub(crate) fn uniform((rows, columns): (usize, usize), mean: f64, scale: f64) -> Self {
        Self {
            mean,
            row_offsets: vec![0.0; rows],
            column_offsets: vec![mean; columns],
            column_scales: vec![scale; columns],
        }
    }

    /// Takes each column's offset and scale from an `earlier` transform, unless its scale was far from this one's.
    pub(crate) fn keep_where_near(&mut self, earlier: &Self) {
        const NEAR: std::ops::Range<f64> = 0.7..1.4;
        for (column, &scale) in earlier.column_scales.iter().enumerate() {
            if NEAR.contains(&(scale / self.column_scales[column])) {
                (self.column_offsets[column], self.column_scales[column]) = (earlier.column_offsets[column], scale);
            }
        }
    }

    pub(crate) fn changes_nothing(&self) -> bool {
        let mut offsets = self.row_offsets.iter().chain(&self.column_offsets);
        offsets.all(|&offset| offset == 0.0) && self.column_scales.iter().all(|&scale| scale == 1.0)
    }

    /// What the solver sees of these entries.
    pub(crate) fn apply(&self, observed: &Observed) -> Result<Observed> {
        observed.par_map(|row, column, value| self.forward(row, column, value))
    }

    #[inline]
    pub(crate) fn forward(&self, row: usize, column: usize, value: f64) -> f64 {
        let scale = self.column_scales[column];
        if scale == 0.0 { 0.0 } else { (value - self.column_offsets[column]) / scale - self.row_offsets[row] }
    }
}
