//! Sparse matrices that share the pattern of the observed entries.

use super::Observed;
use crate::operator::ensure_dense;
use crate::{Block, Operator, Result, kernels};
use faer::{Mat, MatRef};
use std::borrow::Cow;

/// A matrix that is zero except at the cells of an [`Observed`], where it has values of its own: a residual, say.
#[derive(Debug, Clone)]
pub struct Sparse<'a> {
    pattern: &'a Observed,
    values: Cow<'a, [f64]>,
}

impl<'a> Sparse<'a> {
    /// Places `values`, borrowed or owned, at the entries of `pattern`.
    ///
    /// # Panics
    /// If there is not one value for each entry.
    pub fn new(pattern: &'a Observed, values: impl Into<Cow<'a, [f64]>>) -> Self {
        let values = values.into();
        assert_eq!(values.len(), pattern.len(), "there must be one value for each entry");
        Self { pattern, values }
    }

    /// Without gaps, the values are a dense matrix, whose products need no indices.
    fn dense(&self) -> Option<MatRef<'_, f64>> {
        let (rows, columns) = self.pattern.shape();
        self.pattern.is_full().then(|| MatRef::from_row_major_slice(&self.values, rows, columns))
    }
}

impl Operator for Sparse<'_> {
    fn shape(&self) -> (usize, usize) {
        self.pattern.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        match self.dense() {
            Some(dense) => dense.add_product(scale, input, output),
            None => kernels::gather(pulp::Arch::new(), self.pattern, &*self.values, scale, input, output),
        }
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        match self.dense() {
            Some(dense) => dense.add_transposed_product(scale, input, output),
            None => kernels::scatter(pulp::Arch::new(), self.pattern, &*self.values, scale, input, output),
        }
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        ensure_dense(self.shape(), 1)?;
        let mut dense = Mat::zeros(self.shape().0, self.shape().1);
        self.pattern.iter().zip(&*self.values).for_each(|((row, column, _), &value)| dense[(row, column)] = value);
        Ok(dense)
    }
}

impl Operator for Observed {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        Sparse::new(self, self.values()).add_product(scale, input, output);
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        Sparse::new(self, self.values()).add_transposed_product(scale, input, output);
    }

    fn to_dense(&self) -> Result<Mat<f64>> {
        Sparse::new(self, self.values()).to_dense()
    }
}

impl Observed {
    /// The matrix with a 1 at each entry and 0 elsewhere. Its product sums the rows that each row's entries name.
    pub fn ones(&self) -> impl Operator + '_ {
        Pattern(self)
    }
}

struct Pattern<'a>(&'a Observed);

impl Operator for Pattern<'_> {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn add_product(&self, scale: f64, input: &Block, output: &mut Block) {
        kernels::gather(pulp::Arch::new(), self.0, kernels::Ones, scale, input, output);
    }

    fn add_transposed_product(&self, scale: f64, input: &Block, output: &mut Block) {
        kernels::scatter(pulp::Arch::new(), self.0, kernels::Ones, scale, input, output);
    }
}
