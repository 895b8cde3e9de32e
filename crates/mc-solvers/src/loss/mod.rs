//! How a matrix's fit to the data is measured.

mod huber;
mod measurements;
mod weighted;

pub use huber::Huber;
pub use measurements::Measurements;
pub use weighted::Weighted;

use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, Operator, Sparse};
use std::borrow::Cow;

/// A smooth measure of misfit. [`Observed`] is one: half the squared error on its entries.
///
/// A loss sees a matrix through a *residual*, a vector that is affine in the matrix. A solver can then get the
/// residual of a point between two iterates without another pass over the data.
pub trait Loss: Sync {
    /// The rows and columns of the matrix that is sought.
    fn shape(&self) -> (usize, usize);

    /// The data minus what `matrix` predicts for it.
    fn residual(&self, matrix: &LowRank) -> Vec<f64>;

    /// The residual of the zero matrix, for a loss that can lend it.
    fn data(&self) -> Cow<'_, [f64]> {
        Cow::Owned(self.residual(&LowRank::zeros(self.shape())))
    }

    /// [`residual`](Self::residual), for a loss that can reuse the memory of a `spent` vector.
    fn residual_in(&self, matrix: &LowRank, spent: Vec<f64>) -> Vec<f64> {
        drop(spent);
        self.residual(matrix)
    }

    /// The loss at a matrix with this residual.
    fn value(&self, residual: &[f64]) -> f64;

    /// Minus the loss's gradient at a matrix with this residual: the direction of steepest descent.
    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a>;

    /// A Lipschitz constant of the gradient.
    fn lipschitz(&self) -> f64;

    /// This loss on data divided by `unit`, so that its values are divided by `unit^2`.
    ///
    /// Solvers ask for it when the data is so large or small that its squares leave the range of `f64`.
    fn in_units(&self, _unit: f64) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
}

impl Loss for Observed {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        self.residual(matrix)
    }

    fn data(&self) -> Cow<'_, [f64]> {
        Cow::Borrowed(self.values())
    }

    fn residual_in(&self, matrix: &LowRank, spent: Vec<f64>) -> Vec<f64> {
        self.residual_in(matrix, spent)
    }

    fn value(&self, residual: &[f64]) -> f64 {
        vector::dot(residual, residual) / 2.0
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        Box::new(Sparse::new(self, residual))
    }

    fn lipschitz(&self) -> f64 {
        1.0
    }

    fn in_units(&self, unit: f64) -> Option<Self> {
        self.map(|_, _, value| value / unit).ok()
    }
}
