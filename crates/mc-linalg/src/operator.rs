//! Matrices that are known by their products.

use crate::{Block, Combination, Result, ensure_memory};
use faer::{Mat, MatRef};

/// A matrix `A` that can multiply a [`Block`]. This is all that the partial SVDs need to know of it.
///
/// The products add to their output, so that a sum of operators needs no temporary. They panic if the shapes do
/// not fit.
pub trait Operator: Sync {
    /// Its rows and columns.
    fn shape(&self) -> (usize, usize);

    /// Adds `scale * A * input` to `output`.
    fn add_product(&self, scale: f64, input: &Block, output: &mut Block);

    /// Adds `scale * A' * input` to `output`.
    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block);

    /// `A * input`.
    fn product(&self, input: &Block) -> Block {
        let mut output = Block::zeros(self.shape().0, input.width());
        self.add_product(1.0, input, &mut output);
        output
    }

    /// `A' * input`.
    fn transposed_product(&self, input: &Block) -> Block {
        let mut output = Block::zeros(self.shape().1, input.width());
        self.add_transposed_product(1.0, input, &mut output);
        output
    }

    /// Every entry of `A`. The memory that this takes is checked first.
    fn to_dense(&self) -> Result<Mat<f64>> {
        let (rows, columns) = self.shape();
        ensure_dense((rows, columns), 2)?;
        let identity = Block::identity(rows.min(columns));
        Ok(match columns <= rows {
            true => self.product(&identity).view().to_owned(),
            false => self.transposed_product(&identity).view().transpose().to_owned(),
        })
    }
}

/// Checks that `copies` dense matrices of this shape fit in memory.
pub(crate) fn ensure_dense((rows, columns): (usize, usize), copies: usize) -> Result<()> {
    ensure_memory(|| format!("a dense {rows} x {columns} matrix"), (8 * copies) as f64 * rows as f64 * columns as f64)
}

impl Operator for MatRef<'_, f64> {
    fn shape(&self) -> (usize, usize) {
        (self.nrows(), self.ncols())
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        output.add_product(scale, *self, input.view());
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        output.add_product(scale, self.transpose(), input.view());
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        ensure_dense(Operator::shape(self), 2)?;
        Ok(self.to_owned())
    }
}

impl Operator for Mat<f64> {
    fn shape(&self) -> (usize, usize) {
        (self.nrows(), self.ncols())
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.as_ref().add_product(scale, input, output);
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.as_ref().add_transposed_product(scale, input, output);
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        self.as_ref().to_dense()
    }
}

/// `low_rank + scale * other`, never formed.
///
/// With a sparse `other` this is the sparse-plus-low-rank matrix that a gradient step on sampled entries gives. A
/// product with `k` vectors then costs `O((entries + (m + n) rank) k)`.
#[derive(Clone, Copy)]
pub struct PlusLowRank<'a> {
    low_rank: Combination<'a>,
    scale: f64,
    other: &'a dyn Operator,
}

impl<'a> PlusLowRank<'a> {
    /// `low_rank + scale * other`.
    pub fn new(low_rank: impl Into<Combination<'a>>, scale: f64, other: &'a dyn Operator) -> Self {
        Self { low_rank: low_rank.into(), scale, other }
    }
}

impl Operator for PlusLowRank<'_> {
    fn shape(&self) -> (usize, usize) {
        self.other.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.other.add_product(scale * self.scale, input, output);
        for (weight, term) in self.low_rank.terms() {
            term.add_product(scale * weight, input, output);
        }
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        self.other.add_transposed_product(scale * self.scale, input, output);
        for (weight, term) in self.low_rank.terms() {
            term.add_transposed_product(scale * weight, input, output);
        }
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        let mut dense = self.other.to_dense()?;
        dense *= faer::Scale(self.scale);
        self.low_rank.terms().for_each(|(weight, term)| term.add_to(weight, dense.as_mut()));
        Ok(dense)
    }
}
