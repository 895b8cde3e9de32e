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

/// A tall dense matrix of `f32`. Each row is padded with zeros to a power of two of cache lines.
#[derive(Debug, Clone, PartialEq)]
pub struct Singles {
    lines: Vec<Line>,
    rows: usize,
    width: usize,
}

impl Singles {
    /// The kernels are compiled for rows up to this wide.
    pub const WIDEST: usize = 256;

    /// A matrix of zeros. Panics if it is wider than [`WIDEST`](Self::WIDEST).
    pub fn zeros(rows: usize, width: usize) -> Self {
        assert!(width <= Self::WIDEST, "the rows are too wide for the kernels");
        Self { lines: vec![Line::ZERO; rows * stride_of(width)], rows, width }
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
        Block::from_fn(self.rows, self.width, |row, column| f64::from(self.row(row)[column]))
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
                matmul(&mut product, Accum::Replace, view(lines, width).transpose(), view(lines, width), 1.0, Par::Seq);
                sum += Mat::from_fn(width, width, |a, b| f64::from(product[(a, b)]));
            }
            sum
        });
        sums.into_iter().fold(Mat::zeros(width, width), |total, sum| total + sum)
    }

    /// Multiplies it by a square matrix, in place. Panics if that does not fit.
    pub fn turn(&mut self, square: MatRef<'_, f64>) {
        let (width, stride) = (self.width, self.stride());
        assert_eq!(square.shape(), (width, width), "the square does not fit the rows");
        let square = Mat::from_fn(width, width, |a, b| square[(a, b)] as f32);
        parallel::map(self.lines.chunks_mut(TASK_ROWS * stride).collect(), |lines| {
            let before = lines.to_vec();
            let rows = lines.len() / stride;
            let after = MatMut::from_row_major_slice_mut(cast_slice_mut(lines), rows, stride * SINGLES);
            matmul(after.subcols_mut(0, width), Accum::Replace, view(&before, width), &square, 1.0, Par::Seq);
        });
    }

    /// The cache lines of each row.
    #[inline]
    pub(crate) fn stride(&self) -> usize {
        stride_of(self.width)
    }

    pub(crate) fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub(crate) fn lines_mut(&mut self) -> &mut [Line] {
        &mut self.lines
    }
}

#[inline]
fn stride_of(width: usize) -> usize {
    width.div_ceil(SINGLES).next_power_of_two()
}

/// Whole rows, without their padding.
fn view(lines: &[Line], width: usize) -> MatRef<'_, f32> {
    let stride = stride_of(width);
    MatRef::from_row_major_slice(cast_slice(lines), lines.len() / stride, stride * SINGLES).subcols(0, width)
}
