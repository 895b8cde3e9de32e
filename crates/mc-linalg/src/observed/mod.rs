//! The entries of a matrix that have been seen.

mod build;
mod derive;
mod remainder;
mod rows;
mod sampling;
mod sparse;

pub use build::{Coordinates, Duplicates};
pub use remainder::Remainder;
pub use sparse::Sparse;

use crate::{Error, Result};
use faer::MatRef;
use sprs::{CsMatViewI, CsStructureI};
use std::ops::Range;
use std::sync::Arc;

/// The observed entries of a matrix. A stored zero is an observation, and an absent entry is missing.
///
/// Entries are finite and ordered by row, then by column. A vector "at the entries", such as a residual, is in
/// that order. As an [`Operator`](crate::Operator) this is the matrix with zeros in its gaps. It takes 12 bytes an
/// entry, which its clones share.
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
    cells: Arc<Cells>,
    values: Arc<Vec<f64>>,
}

/// Where the entries are. Matrices that differ only in their values share it.
#[derive(Debug, PartialEq)]
pub(crate) struct Cells {
    // sprs has checked that the indices are sorted and in range, which the kernels rely on.
    rows: CsStructureI<u32, usize>,
    /// The number of entries before each column, and their total: what splits work evenly by columns.
    column_offsets: Vec<usize>,
}

impl Cells {
    #[inline]
    pub(crate) fn columns(&self) -> &[u32] {
        self.rows.indices()
    }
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
        coordinates.take(shape, Duplicates::Error)
    }

    /// The entries of a dense matrix in which NaN marks a gap.
    pub fn from_dense(matrix: MatRef<'_, f64>) -> Result<Self> {
        let cells = (0..matrix.nrows()).flat_map(|row| (0..matrix.ncols()).map(move |at| (row, at, matrix[(row, at)])));
        Self::from_triplets(matrix.shape(), cells.filter(|cell| !cell.2.is_nan()))
    }

    /// The stored entries of a sprs matrix, zeros included.
    pub fn from_sprs<I: sprs::SpIndex, P: sprs::SpIndex>(matrix: CsMatViewI<'_, f64, I, P>) -> Result<Self> {
        Self::from_triplets(matrix.shape(), matrix.iter().map(|(&value, (row, at))| (row.index(), at.index(), value)))
    }

    /// The entries as a sprs matrix, after sprs has checked them in `O(entries)`.
    pub fn as_sprs(&self) -> CsMatViewI<'_, f64, u32, usize> {
        CsMatViewI::new(self.shape(), self.offsets(), self.columns(), self.values())
    }

    /// Takes compressed rows whose structure is known to be sound.
    fn from_rows(shape: (usize, usize), offsets: Vec<usize>, columns: Vec<u32>, values: Vec<f64>) -> Self {
        let column_offsets = build::offsets_of(&columns, shape.1);
        Self::from_counted_rows(shape, [offsets, column_offsets], columns, values)
    }

    fn from_counted_rows(
        shape: (usize, usize),
        [offsets, column_offsets]: [Vec<usize>; 2],
        columns: Vec<u32>,
        values: Vec<f64>,
    ) -> Self {
        let rows = CsStructureI::new(shape, offsets, columns, vec![(); values.len()]);
        Self { cells: Arc::new(Cells { rows, column_offsets }), values: values.into() }
    }

    /// The rows and columns of the whole matrix.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        self.cells.rows.shape()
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
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The column of each entry.
    #[inline]
    pub fn columns(&self) -> &[u32] {
        self.cells.columns()
    }

    pub(crate) fn cells(&self) -> Arc<Cells> {
        self.cells.clone()
    }

    /// Where the entries of one row are, in any vector at the entries. Panics if there is no such row.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        self.offsets()[row]..self.offsets()[row + 1]
    }

    /// The row of the entry at this place in a vector at the entries.
    #[doc(hidden)]
    pub fn row_of(&self, place: usize) -> usize {
        self.offsets().partition_point(|&offset| offset <= place) - 1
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
    #[inline]
    pub fn column_len(&self, column: usize) -> usize {
        self.column_offsets()[column + 1] - self.column_offsets()[column]
    }

    /// The value of a cell, if it was observed.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        let entries = (row < self.shape().0).then(|| self.row_range(row))?;
        let at = self.columns()[entries.clone()].binary_search(&column.try_into().ok()?).ok()?;
        Some(self.values[entries.start + at])
    }

    /// Every `(row, column, value)`.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        (0..self.shape().0).flat_map(|row| self.row(row).map(move |(column, value)| (row, column, value)))
    }

    fn is_full(&self) -> bool {
        !self.is_empty() && self.shape().0.checked_mul(self.shape().1) == Some(self.len())
    }

    /// Where the entries of some rows are.
    #[inline]
    pub(crate) fn band(&self, rows: &Range<usize>) -> Range<usize> {
        self.offsets()[rows.start]..self.offsets()[rows.end]
    }

    /// Where the entries of one row are that lie in a strip of columns.
    #[inline(always)]
    pub(crate) fn row_within(&self, row: usize, strip: &Range<usize>) -> Range<usize> {
        let all = self.row_range(row);
        let columns = &self.columns()[all.clone()];
        let before = |bound: usize| all.start + columns.partition_point(|&column| (column as usize) < bound);
        let start = if strip.start == 0 { all.start } else { before(strip.start) };
        start..if strip.end == self.shape().1 { all.end } else { before(strip.end) }
    }

    #[inline]
    pub(crate) fn offsets(&self) -> &[usize] {
        self.cells.rows.indptr().into_raw_storage()
    }

    #[inline]
    pub(crate) fn column_offsets(&self) -> &[usize] {
        &self.cells.column_offsets
    }
}
