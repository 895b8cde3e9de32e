//! A small symmetric matrix for each row of a block: a covariance, or the matrix of its normal equations.

use crate::kernels::{self, packed};
use crate::{Block, Observed, vector};
use faer::Mat;

/// Many symmetric matrices of one small size, each packed into a row of a [`Block`] as its lower triangle, row by row.
///
/// A sparse product with that block sums the matrices that a row's entries name.
#[derive(Debug, Clone, PartialEq)]
pub struct Symmetric {
    packed: Block,
    size: usize,
}

impl Symmetric {
    /// Takes matrices that are packed already. Panics unless the block is `size (size + 1) / 2` wide.
    pub fn from_packed(packed: Block, size: usize) -> Self {
        assert_eq!(packed.width(), Self::packed_len(size), "the block is not of packed matrices of this size");
        Self { packed, size }
    }

    /// The numbers in one packed matrix of this size, which is also where row `size` starts in a larger one.
    pub const fn packed_len(size: usize) -> usize {
        packed(size)
    }

    /// The rows and columns of each matrix.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The packed matrices.
    pub fn packed(&self) -> &Block {
        &self.packed
    }

    /// The packed matrices, to keep.
    pub fn into_packed(self) -> Block {
        self.packed
    }

    /// One of the matrices, in full.
    pub fn get(&self, index: usize) -> Mat<f64> {
        Mat::from_fn(self.size, self.size, |a, b| self.packed.row(index)[packed(a.max(b)) + a.min(b)])
    }

    /// Inverts each matrix, which must be positive definite, and multiplies the same row of `targets` by the inverse.
    pub fn invert(&mut self, targets: &mut Block) {
        kernels::invert(pulp::Arch::new(), &mut self.packed, targets);
    }

    /// `vector' M vector`, for one of the matrices.
    pub fn quadratic(&self, index: usize, vector: &[f64]) -> f64 {
        let matrix = self.packed.row(index);
        let term = |row: usize| {
            vector[row]
                * (2.0 * vector::dot(&matrix[packed(row)..][..row], &vector[..row])
                    + matrix[packed(row) + row] * vector[row])
        };
        (0..self.size).map(term).sum()
    }

    /// Each matrix times the same row of `input`.
    pub fn times(&self, input: &Block) -> Block {
        let mut output = Block::zeros(input.rows(), self.size);
        output.update_rows(packed(self.size), |index, image| {
            let (matrix, input) = (self.packed.row(index), input.row(index));
            for row in 0..self.size {
                let (left, mut sum) = (&matrix[packed(row)..][..row], matrix[packed(row) + row] * input[row]);
                for ((image, entry), other) in image.iter_mut().zip(left).zip(input) {
                    *image += entry * input[row];
                    sum += entry * other;
                }
                image[row] = sum;
            }
        });
        output
    }
}

impl Observed {
    /// For each row, the `x` that minimises `sum (values - x . factors[column])^2 + sum ridge x^2` over its entries:
    /// half a sweep of alternating least squares, in `O(entries k^2 + rows k^3)`.
    ///
    /// `values` is a vector at the entries. Panics if it, the factors or the ridge do not fit.
    pub fn regress_rows(&self, values: &[f64], factors: &Block, ridge: &[f64]) -> Block {
        kernels::regress(pulp::Arch::new(), self, values, factors, ridge, None)
    }

    /// [`regress_rows`](Self::regress_rows), and the inverse of each row's `F'F + diag(ridge)`.
    pub fn regress_rows_with_inverses(&self, values: &[f64], factors: &Block, ridge: &[f64]) -> (Block, Symmetric) {
        let mut inverses = Block::default();
        let solutions = kernels::regress(pulp::Arch::new(), self, values, factors, ridge, Some(&mut inverses));
        (solutions, Symmetric::from_packed(inverses, factors.width()))
    }
}
