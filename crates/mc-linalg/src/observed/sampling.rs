//! Low-rank matrices, seen at the entries.

use super::{Observed, Sparse};
use crate::{Block, LowRank, Operator, dense, kernels, parallel, vector};
use faer::MatMut;
use pulp::Arch;
use std::ops::Range;

/// Cells of a matrix without gaps that are worked on together. They stay in the second cache.
const DENSE_BAND: usize = 1 << 16;

impl Observed {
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
    pub fn residual_in(&self, matrix: &LowRank, spent: Vec<f64>) -> Vec<f64> {
        let mut residual = if spent.len() == self.len() { spent } else { vec![0.0; self.len()] };
        self.write_samples((-1.0, &matrix.scaled_left(), matrix.right()), Some(self.values()), &mut residual);
        residual
    }

    /// Adds the values of `scale * left * right'` to a vector at the entries. Panics if the shapes do not fit.
    pub fn add_samples(&self, scale: f64, left: &Block, right: &Block, output: &mut [f64]) {
        self.write_samples((scale, left, right), None, output);
    }

    /// What `work` makes of each band of rows, and the values of `left * right'` at its entries. Unlike
    /// [`add_samples`](Self::add_samples), it needs no vector as long as the data. Panics if the shapes do not fit.
    #[doc(hidden)]
    pub fn map_samples<T: Send>(
        &self,
        left: &Block,
        right: &Block,
        work: impl Fn(Range<usize>, &mut [f64]) -> T + Send + Sync,
    ) -> Vec<T> {
        self.map_bands(usize::MAX, |rows| {
            work(rows.clone(), &mut kernels::sample_rows(Arch::new(), self, left, right, rows))
        })
    }

    fn write_samples(&self, (scale, left, right): (f64, &Block, &Block), base: Option<&[f64]>, output: &mut [f64]) {
        if !self.is_full() {
            return kernels::sample(Arch::new(), self, (scale, left, right), base, output);
        }
        assert_eq!(((left.rows(), right.rows()), output.len()), (self.shape(), self.len()), "the shapes do not fit");
        let bands = parallel::even_ranges(left.rows(), (self.len() / DENSE_BAND).min(left.rows() / 16));
        parallel::map(parallel::with_pieces(bands, output, |rows| self.band(rows).len()), |(rows, output)| {
            base.into_iter().for_each(|base| output.copy_from_slice(&base[self.band(&rows)]));
            let output = MatMut::from_row_major_slice_mut(output, rows.len(), right.rows());
            dense::add_product(output, scale, left.view().subrows(rows.start, rows.len()), right.view().transpose());
        });
    }

    /// The squared norm of `R`, the residual of `left * right'` at the entries. A `product` is set to `R * right`. Up
    /// to a width of 32 it takes one pass, and stores nothing at the entries. Panics if the shapes do not fit.
    #[doc(hidden)]
    pub fn squared_error(&self, left: &Block, right: &Block, product: Option<&mut Block>) -> f64 {
        if (1..=kernels::WIDEST).contains(&left.stride()) {
            return kernels::pull(Arch::new(), self, left, right, product);
        }
        let mut residual = vec![0.0; self.len()];
        self.write_samples((-1.0, left, right), Some(self.values()), &mut residual);
        if let Some(product) = product {
            *product = Sparse::new(self, &residual).product(right);
        }
        vector::dot(&residual, &residual)
    }
}
