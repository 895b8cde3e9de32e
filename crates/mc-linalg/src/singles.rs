//! Factors in single precision, laid out for the kernels.

use crate::kernels::{Line, Panels, SINGLES};
use crate::{Block, parallel};
use bytemuck::{cast_ref, cast_slice, cast_slice_mut};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// Rows in one task of a dense product. So few of them can also be summed in single precision.
const TASK_ROWS: usize = 1024;
/// The Gram matrix is summed in at most this many parts, each of which takes a matrix.
const MOST_PARTS: usize = 32;

/// A tall dense matrix of `f32`. Each row is padded with zeros to whole cache lines.
#[derive(Debug, Clone, PartialEq)]
pub struct Singles {
    lines: Vec<Line>,
    rows: usize,
    width: usize,
    /// The cache lines of each row.
    stride: usize,
}

impl Singles {
    /// The ranker's kernels are compiled for rows up to this wide.
    pub const WIDEST: usize = 256;

    /// A matrix of zeros for the ranker's kernels, whose rows are a power of two of cache lines. Panics if it is wider
    /// than [`WIDEST`](Self::WIDEST).
    pub fn zeros(rows: usize, width: usize) -> Self {
        assert!(width <= Self::WIDEST, "the rows are too wide for the kernels");
        Self::with_stride(rows, width, width.div_ceil(SINGLES).next_power_of_two())
    }

    /// A matrix of zeros of any width, with the least padding.
    pub fn tight(rows: usize, width: usize) -> Self {
        Self::with_stride(rows, width, width.div_ceil(SINGLES).max(1))
    }

    /// A matrix of zeros with rows like those of `other`.
    pub(crate) fn like(rows: usize, other: &Self) -> Self {
        Self::with_stride(rows, other.width, other.stride)
    }

    fn with_stride(rows: usize, width: usize, stride: usize) -> Self {
        Self { lines: parallel::filled(Line::ZERO, rows * stride), rows, width, stride }
    }

    /// A [tight](Self::tight) copy of `block`, with each row times its scale.
    pub fn of_block(block: &Block, scale: impl Fn(usize) -> f64) -> Self {
        let mut matrix = Self::tight(block.rows(), block.width());
        for row in 0..block.rows() {
            let scale = scale(row);
            for (single, double) in matrix.row_mut(row).iter_mut().zip(block.row(row)) {
                *single = (scale * double) as f32;
            }
        }
        matrix
    }

    /// A [tight](Self::tight) matrix with the columns of `other` after its own.
    pub fn beside(&self, other: &Self) -> Self {
        assert_eq!(self.rows, other.rows, "the heights differ");
        let mut both = Self::tight(self.rows, self.width + other.width);
        for row in 0..self.rows {
            let (first, second) = both.row_mut(row).split_at_mut(self.width);
            first.copy_from_slice(self.row(row));
            second.copy_from_slice(other.row(row));
        }
        both
    }

    /// The matrix whose entries are `entry(row, column)`, called row by row.
    pub fn from_fn(rows: usize, width: usize, mut entry: impl FnMut(usize, usize) -> f32) -> Self {
        let mut matrix = Self::zeros(rows, width);
        for row in 0..rows {
            for (column, value) in matrix.row_mut(row).iter_mut().enumerate() {
                *value = entry(row, column);
            }
        }
        matrix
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
    pub fn row(&self, row: usize) -> &[f32] {
        &cast_slice(&self.lines[row * self.stride()..][..self.stride()])[..self.width]
    }

    /// One row, to change. Panics if there is no such row.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let stride = self.stride();
        &mut cast_slice_mut(&mut self.lines[row * stride..][..stride])[..self.width]
    }

    /// A copy in double precision.
    pub fn to_block(&self) -> Block {
        let mut block = Block::zeros(self.rows, self.width);
        block.update_rows(self.width, |row, doubles| {
            doubles.iter_mut().zip(self.row(row)).for_each(|(double, &single)| *double = f64::from(single));
        });
        block
    }

    /// Its rows, as the columns of a product.
    pub fn panels(&self) -> Panels {
        Panels::new(self.rows, self.width, |row| self.row(row))
    }

    /// The inner product of one of its rows with a row of `other`, which is as wide.
    #[inline]
    pub fn product(&self, row: usize, other: &Self, other_row: usize) -> f32 {
        let stride = self.stride();
        let mut sums = [0.0; SINGLES];
        for (ours, theirs) in self.lines[row * stride..][..stride].iter().zip(&other.lines[other_row * stride..]) {
            let [ours, theirs]: [&[f32; SINGLES]; 2] = [cast_ref(ours), cast_ref(theirs)];
            for lane in 0..SINGLES {
                sums[lane] += ours[lane] * theirs[lane];
            }
        }
        sums.iter().sum()
    }

    /// The inner products of its columns.
    pub fn gram(&self) -> Mat<f64> {
        let Self { width, rows, .. } = *self;
        let parts = parallel::even_ranges(rows, (rows / TASK_ROWS).min(MOST_PARTS));
        let sums = parallel::map(parts, |part| {
            let mut sum = Mat::<f64>::zeros(width, width);
            let mut product = Mat::<f32>::zeros(width, width);
            for first in part.clone().step_by(TASK_ROWS) {
                let lines = &self.lines[first * self.stride()..part.end.min(first + TASK_ROWS) * self.stride()];
                matmul(&mut product, Accum::Replace, self.view(lines).transpose(), self.view(lines), 1.0, Par::Seq);
                sum += Mat::from_fn(width, width, |a, b| f64::from(product[(a, b)]));
            }
            sum
        });
        sums.into_iter().fold(Mat::zeros(width, width), |total, sum| total + sum)
    }

    /// Multiplies it by a square matrix, in place. Panics if that does not fit.
    pub fn turn(&mut self, square: MatRef<'_, f64>) {
        assert_eq!(square.shape(), (self.width, self.width), "the square does not fit the rows");
        let (shape, square) = (Self::like(0, self), in_single(square));
        parallel::map(self.lines.chunks_mut(TASK_ROWS * self.stride).collect(), |lines| {
            let before = lines.to_vec();
            matmul(shape.view_mut(lines), Accum::Replace, shape.view(&before), &square, 1.0, Par::Seq);
        });
    }

    /// Its [tight](Self::tight) product with a small matrix. Panics if that does not fit.
    pub fn times(&self, small: MatRef<'_, f64>) -> Self {
        let mut product = Self::tight(self.rows, small.ncols());
        let (shape, small) = (Self::like(0, &product), in_single(small));
        let pieces = product.lines.chunks_mut(TASK_ROWS * shape.stride).zip(self.lines.chunks(TASK_ROWS * self.stride));
        parallel::map(pieces.collect(), |(after, before)| {
            matmul(shape.view_mut(after), Accum::Replace, self.view(before), &small, 1.0, Par::Seq);
        });
        product
    }

    /// The sum of each column's squares, with each row's times its weight.
    pub fn column_squares(&self, weight: impl Fn(usize) -> f32 + Sync) -> Vec<f32> {
        let parts = parallel::even_ranges(self.rows, (self.rows / TASK_ROWS / 8).min(MOST_PARTS));
        let of_parts = parallel::map(parts, |rows| {
            let mut sums = vec![0.0; self.stride * SINGLES];
            for row in rows {
                let (weight, values) = (weight(row), cast_slice(&self.lines[row * self.stride..][..self.stride]));
                sums.iter_mut().zip(values).for_each(|(sum, value): (_, &f32)| *sum += weight * value * value);
            }
            sums
        });
        (0..self.width).map(|at| of_parts.iter().map(|sums| sums[at]).sum()).collect()
    }

    /// Whole rows like its own, without their padding.
    fn view<'a>(&self, lines: &'a [Line]) -> MatRef<'a, f32> {
        let rows = lines.len() / self.stride;
        MatRef::from_row_major_slice(cast_slice(lines), rows, self.stride * SINGLES).subcols(0, self.width)
    }

    fn view_mut<'a>(&self, lines: &'a mut [Line]) -> MatMut<'a, f32> {
        let rows = lines.len() / self.stride;
        MatMut::from_row_major_slice_mut(cast_slice_mut(lines), rows, self.stride * SINGLES).subcols_mut(0, self.width)
    }

    /// The cache lines of each row.
    #[inline]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    pub(crate) fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }
}

fn in_single(matrix: MatRef<'_, f64>) -> Mat<f32> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |a, b| matrix[(a, b)] as f32)
}
