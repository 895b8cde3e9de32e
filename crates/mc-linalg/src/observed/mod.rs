//! The entries of a matrix that have been seen.

mod build;
mod sparse;

pub use build::{Coordinates, Duplicates};
pub use sparse::Sparse;

use crate::{Block, Error, LowRank, Result, check, dense, kernels, parallel};
use faer::MatRef;
use rayon::prelude::*;
use sprs::CsMatI;
use std::ops::Range;

/// The observed entries of a matrix. A stored zero is an observation, and an absent entry is missing.
///
/// Entries are finite and ordered by row, then by column. A vector "at the entries", such as a residual, is in
/// that order. As an [`Operator`](crate::Operator) this is the matrix with zeros in its gaps. It takes 12 bytes an
/// entry.
///
/// ```
/// use mc_linalg::Observed;
///
/// let observed = Observed::from_triplets((2, 3), [(1, 2, 0.0), (0, 1, 4.5)])?;
/// assert_eq!(observed.get(1, 2), Some(0.0));
/// assert_eq!(observed.get(1, 1), None);
/// assert_eq!(observed.values(), [4.5, 0.0]);
/// # Ok::<(), mc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Observed {
    // sprs has checked that the indices are in range, which the kernels rely on.
    matrix: CsMatI<f64, u32, usize>,
    /// The number of entries before each column, and their total: what splits work evenly by columns.
    column_offsets: Vec<usize>,
}

impl Observed {
    /// Collects `(row, column, value)` triplets, in any order. A cell that is given twice is an error.
    pub fn from_triplets(
        shape: (usize, usize),
        triplets: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let mut coordinates = Coordinates::new();
        for (row, column, value) in triplets {
            let (Ok(short_row), Ok(short_column)) = (row.try_into(), column.try_into()) else {
                build::check_shape(shape)?;
                return Err(Error::OutOfBounds { row, column, shape });
            };
            coordinates.push(short_row, short_column, value);
        }
        coordinates.build(shape, Duplicates::Error)
    }

    /// The entries of a dense matrix in which NaN marks a gap.
    pub fn from_dense(matrix: MatRef<'_, f64>) -> Result<Self> {
        let cells = (0..matrix.nrows()).flat_map(|row| (0..matrix.ncols()).map(move |at| (row, at, matrix[(row, at)])));
        Self::from_triplets(matrix.shape(), cells.filter(|cell| !cell.2.is_nan()))
    }

    /// The stored entries of a sprs matrix, zeros included.
    pub fn from_sprs<I: sprs::SpIndex, P: sprs::SpIndex>(matrix: sprs::CsMatViewI<'_, f64, I, P>) -> Result<Self> {
        Self::from_triplets(matrix.shape(), matrix.iter().map(|(&value, (row, at))| (row.index(), at.index(), value)))
    }

    /// The entries as a sprs matrix.
    pub fn as_sprs(&self) -> sprs::CsMatViewI<'_, f64, u32, usize> {
        self.matrix.view()
    }

    /// Takes compressed rows whose structure is known to be sound.
    fn from_rows(shape: (usize, usize), offsets: Vec<usize>, columns: Vec<u32>, values: Vec<f64>) -> Self {
        let column_offsets = build::offsets_of(&columns, shape.1);
        Self { matrix: CsMatI::new(shape, offsets, columns, values), column_offsets }
    }

    /// The rows and columns of the whole matrix.
    pub fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.values().len()
    }

    /// Whether nothing was observed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The share of the matrix that was observed.
    pub fn density(&self) -> f64 {
        self.len() as f64 / (self.shape().0 as f64 * self.shape().1 as f64).max(1.0)
    }

    /// The value of each entry.
    pub fn values(&self) -> &[f64] {
        self.matrix.data()
    }

    /// The column of each entry.
    pub fn columns(&self) -> &[u32] {
        self.matrix.indices()
    }

    /// Where the entries of one row are, in any vector at the entries. Panics if there is no such row.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        self.offsets()[row]..self.offsets()[row + 1]
    }

    /// The `(column, value)` pairs of one row. Panics if there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let range = self.row_range(row);
        self.columns()[range.clone()]
            .iter()
            .zip(&self.values()[range])
            .map(|(&column, &value)| (column as usize, value))
    }

    /// The number of entries in one column. Panics if there is no such column.
    pub fn column_len(&self, column: usize) -> usize {
        self.column_offsets[column + 1] - self.column_offsets[column]
    }

    /// The value of a cell, if it was observed.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row < self.shape().0 && column < self.shape().1).then(|| self.matrix.get(row, column).copied())?
    }

    /// Every `(row, column, value)`.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        (0..self.shape().0).flat_map(|row| self.row(row).map(move |(column, value)| (row, column, value)))
    }

    /// The same cells with the values `change(row, column, value)`, which must be finite.
    pub fn map(&self, mut change: impl FnMut(usize, usize, f64) -> f64) -> Result<Self> {
        let mut values = Vec::with_capacity(self.len());
        self.iter().for_each(|(row, column, value)| values.push(change(row, column, value)));
        self.with_values(values)
    }

    /// The same cells with other values, which must be finite.
    pub fn with_values(&self, values: Vec<f64>) -> Result<Self> {
        check::equal("the number of values", values.len(), self.len())?;
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            let row = self.offsets().partition_point(|&offset| offset <= at) - 1;
            return Err(Error::NotFinite { row, column: self.columns()[at] as usize, value: values[at] });
        }
        let matrix = CsMatI::new(self.shape(), self.offsets().to_vec(), self.columns().to_vec(), values);
        Ok(Self { matrix, column_offsets: self.column_offsets.clone() })
    }

    /// The entries for which `keep(row, column, value)` holds, in a matrix of the same shape. It is called once for
    /// each entry, in order.
    pub fn filter(&self, mut keep: impl FnMut(usize, usize, f64) -> bool) -> Self {
        let (mut offsets, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for row in 0..self.shape().0 {
            // Each entry is written, and then kept or overwritten: a random choice would defeat a branch.
            let mut end = values.len();
            columns.resize(end + self.row_range(row).len(), 0);
            values.resize(columns.len(), 0.0);
            for (column, value) in self.row(row) {
                (columns[end], values[end]) = (column as u32, value);
                end += usize::from(keep(row, column, value));
            }
            columns.truncate(end);
            values.truncate(end);
            offsets.push(values.len());
        }
        Self::from_rows(self.shape(), offsets, columns, values)
    }

    /// The entries of the transposed matrix.
    pub fn transposed(&self) -> Self {
        let matrix = self.matrix.transpose_view().to_other_storage();
        Self { matrix, column_offsets: self.offsets().to_vec() }
    }

    /// The values of `matrix` at these entries. Panics if its shape differs.
    pub fn sample(&self, matrix: &LowRank) -> Vec<f64> {
        let mut samples = vec![0.0; self.len()];
        self.add_samples(1.0, &matrix.scaled_left(), matrix.right(), &mut samples);
        samples
    }

    /// The observed values minus those of `matrix`. Panics if its shape differs.
    pub fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        self.residual_in(matrix, Vec::new())
    }

    /// [`residual`](Self::residual), in the memory of a `spent` vector. Fresh pages can cost more than the sampling.
    pub fn residual_in(&self, matrix: &LowRank, mut spent: Vec<f64>) -> Vec<f64> {
        self.values().par_iter().copied().with_min_len(1 << 16).collect_into_vec(&mut spent);
        self.add_samples(-1.0, &matrix.scaled_left(), matrix.right(), &mut spent);
        spent
    }

    /// Adds the values of `scale * left * right'` to a vector at the entries. Panics if the shapes do not fit.
    pub fn add_samples(&self, scale: f64, left: &Block, right: &Block, output: &mut [f64]) {
        if !self.is_full() {
            return kernels::sample(pulp::Arch::new(), self, scale, left, right, output);
        }
        assert_eq!(((left.rows(), right.rows()), output.len()), (self.shape(), self.len()), "the shapes do not fit");
        let bands = parallel::even_ranges(left.rows(), (self.len() >> 18).min(left.rows() / 16));
        parallel::map(parallel::with_pieces(bands, output, |rows| rows.len() * right.rows()), |(rows, output)| {
            let output = faer::MatMut::from_row_major_slice_mut(output, rows.len(), right.rows());
            dense::add_product(output, scale, left.view().subrows(rows.start, rows.len()), right.view().transpose());
        });
    }

    fn is_full(&self) -> bool {
        !self.is_empty() && self.shape().0.checked_mul(self.shape().1) == Some(self.len())
    }

    #[inline]
    pub(crate) fn offsets(&self) -> &[usize] {
        self.matrix.indptr().into_raw_storage()
    }

    pub(crate) fn column_offsets(&self) -> &[usize] {
        &self.column_offsets
    }
}
