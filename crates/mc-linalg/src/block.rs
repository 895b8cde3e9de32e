//! Tall dense matrices, laid out for the kernels.

use crate::kernels::{LANES, Line};
use crate::{Random, dense, parallel};
use faer::{Mat, MatMut, MatRef};
use rayon::prelude::*;
use std::ops::Range;

/// Multiplications in one task of a dense product: enough to hide the cost of waking a thread.
const TASK_WORK: usize = 1 << 20;
/// From this many cache lines, a new block's pages are touched by all the threads.
const LARGE: usize = 1 << 15;

/// A tall dense matrix: a factor, or a set of vectors side by side.
///
/// It is row-major, and each row is padded with zeros to whole cache lines, so that a kernel reads the row that a
/// sparse entry points to with aligned vector loads. [`view`](Self::view) shows it to faer without a copy.
///
/// As in faer, its methods panic if the shapes of their operands do not fit.
#[derive(PartialEq, Default)]
pub struct Block {
    lines: Vec<Line>,
    rows: usize,
    width: usize,
}

impl Block {
    /// Widths that are a multiple of this waste no part of a SIMD vector.
    #[doc(hidden)]
    pub const LANES: usize = LANES;

    /// A block of zeros.
    pub fn zeros(rows: usize, width: usize) -> Self {
        let mut block = Self::default();
        block.reset(rows, width);
        block
    }

    /// The block whose entries are `entry(row, column)`, called row by row.
    pub fn from_fn(rows: usize, width: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut block = Self::zeros(rows, width);
        for row in 0..rows {
            block.row_mut(row).iter_mut().enumerate().for_each(|(column, value)| *value = entry(row, column));
        }
        block
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |row, column| f64::from(row == column))
    }

    /// A copy of a faer matrix.
    pub fn from_mat(matrix: MatRef<'_, f64>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)])
    }

    /// A block of standard Gaussian numbers.
    pub fn gaussian(rows: usize, width: usize, random: &mut Random) -> Self {
        Self::from_fn(rows, width, |_, _| random.normal())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// One row. Panics if there is no such row.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.padded()[row * self.stride() * LANES..][..self.width]
    }

    /// One row, to write to. Panics if there is no such row.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let start = row * self.stride() * LANES;
        &mut bytemuck::cast_slice_mut(&mut self.lines)[start..][..self.width]
    }

    /// The block as a faer matrix.
    pub fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(self.padded(), self.rows, self.stride() * LANES).subcols(0, self.width)
    }

    /// The block as a faer matrix, to write to.
    pub fn view_mut(&mut self) -> MatMut<'_, f64> {
        view_of(&mut self.lines, self.rows, self.width)
    }

    /// A copy of some columns.
    pub fn columns(&self, range: Range<usize>) -> Self {
        let mut block = Self::zeros(self.rows, range.len());
        block.update_rows(range.len(), |index, row| row.copy_from_slice(&self.row(index)[range.clone()]));
        block
    }

    /// This block with the columns of `other` after its own.
    pub fn beside(&self, other: &Self) -> Self {
        assert_eq!(self.rows, other.rows, "the blocks' heights differ");
        let mut block = Self::zeros(self.rows, self.width + other.width);
        block.update_rows(block.width, |index, row| {
            let (first, second) = row.split_at_mut(self.width);
            first.copy_from_slice(self.row(index));
            second.copy_from_slice(other.row(index));
        });
        block
    }

    /// This block with each column multiplied by its factor.
    pub fn scaled(mut self, factors: &[f64]) -> Self {
        assert_eq!(factors.len(), self.width, "there must be one factor for each column");
        self.update_rows(self.width, |_, row| row.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor));
        self
    }

    /// This block with each row multiplied by `factor(row)`.
    #[doc(hidden)]
    pub fn scaled_rows(mut self, factor: impl Fn(usize) -> f64 + Sync) -> Self {
        self.update_rows(self.width, |row, values| {
            let factor = factor(row);
            values.iter_mut().for_each(|value| *value *= factor);
        });
        self
    }

    /// Calls `change` on each row with its index, in parallel if `cost`, the rough number of operations for one
    /// row, makes that pay.
    #[doc(hidden)]
    pub fn update_rows(&mut self, cost: usize, change: impl Fn(usize, &mut [f64]) + Sync) {
        let (width, stride, ranges) = (self.width, self.stride(), task_rows(self.rows, 16 * cost));
        parallel::map(parallel::with_pieces(ranges, &mut self.lines, |rows| rows.len() * stride), |(rows, lines)| {
            let each = bytemuck::cast_slice_mut::<_, f64>(lines).chunks_mut((stride * LANES).max(1));
            rows.zip(each).for_each(|(index, row)| change(index, &mut row[..width]));
        });
    }

    /// Makes this a block of zeros of the given shape, in the memory that it already has.
    #[doc(hidden)]
    pub fn reset(&mut self, rows: usize, width: usize) {
        let count = lines_for(rows, width);
        // The kernels trust the shape, so it must never promise lines that are gone, even if growing them panics.
        (self.rows, self.width) = (0, 0);
        self.lines.clear();
        match count {
            ..LARGE => self.lines.resize(count, Line::ZERO),
            _ => self.lines.par_extend(rayon::iter::repeat_n(Line::ZERO, count).with_min_len(LARGE / 4)),
        }
        (self.rows, self.width) = (rows, width);
    }

    /// Replaces this block by `keep * self + add * other`.
    pub fn blend(&mut self, keep: f64, add: f64, other: &Self) {
        assert_eq!((self.rows, self.width), (other.rows, other.width), "the blocks' shapes differ");
        crate::vector::blend(keep, bytemuck::cast_slice_mut(&mut self.lines), add, other.padded());
    }

    /// The sum of the products of this block's entries with the other's.
    pub fn dot(&self, other: &Self) -> f64 {
        assert_eq!((self.rows, self.width), (other.rows, other.width), "the blocks' shapes differ");
        crate::vector::dot(self.padded(), other.padded())
    }

    /// The Frobenius norm.
    pub fn norm(&self) -> f64 {
        crate::vector::norm(self.padded())
    }

    /// `self * small`.
    pub fn times(&self, small: MatRef<'_, f64>) -> Self {
        let mut product = Self::zeros(self.rows, small.ncols());
        product.add_product(1.0, self.view(), small);
        product
    }

    /// Adds `scale * left * right`.
    pub fn add_product(&mut self, scale: f64, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
        assert_eq!(left.nrows(), self.rows, "the product's height differs from the block's");
        let (width, stride) = (self.width, self.stride());
        let ranges = task_rows(self.rows, left.ncols() * width);
        parallel::map(parallel::with_pieces(ranges, &mut self.lines, |rows| rows.len() * stride), |(rows, lines)| {
            dense::add_product(view_of(lines, rows.len(), width), scale, left.subrows(rows.start, rows.len()), right);
        });
    }

    /// `self' * other`: the inner product of each column of this block with each of the other.
    pub fn inner(&self, other: &Self) -> Mat<f64> {
        assert_eq!(self.rows, other.rows, "the blocks' heights differ");
        let parts = parallel::map(task_rows(self.rows, self.width * other.width), |rows| {
            let [left, right] = [self, other].map(|block| block.view().subrows(rows.start, rows.len()));
            dense::product(left.transpose(), right)
        });
        parts.into_iter().reduce(|sum, part| sum + part).unwrap_or_else(|| Mat::zeros(self.width, other.width))
    }

    /// Cache lines in a row.
    #[inline]
    pub(crate) fn stride(&self) -> usize {
        self.width.div_ceil(LANES)
    }

    #[inline]
    pub(crate) fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }

    #[inline]
    pub(crate) fn padded(&self) -> &[f64] {
        bytemuck::cast_slice(&self.lines)
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        let lines = match self.lines.len() < LARGE {
            true => self.lines.clone(),
            false => self.lines.par_iter().copied().with_min_len(LARGE / 4).collect(),
        };
        Self { lines, ..*self }
    }
}

impl std::fmt::Debug for Block {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.view().fmt(formatter)
    }
}

/// The kernels rely on a block having all its rows, so this must not wrap round.
fn lines_for(rows: usize, width: usize) -> usize {
    rows.checked_mul(width.div_ceil(LANES)).expect("the block is larger than any memory")
}

fn view_of(lines: &mut [Line], rows: usize, width: usize) -> MatMut<'_, f64> {
    MatMut::from_row_major_slice_mut(bytemuck::cast_slice_mut(lines), rows, width.next_multiple_of(LANES))
        .subcols_mut(0, width)
}

/// The rows of each task of a dense product. They depend on the shapes alone, which fixes the order of every sum.
fn task_rows(rows: usize, work_per_row: usize) -> Vec<Range<usize>> {
    let tasks = (rows.saturating_mul(work_per_row) / TASK_WORK).min(rows / 128).clamp(1, 64);
    parallel::even_ranges(rows, 1 << tasks.ilog2())
}
