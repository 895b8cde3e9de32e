//! The loss that is left when the sparse part is at its best.

use crate::driver::Problem;
use crate::{Loss, Observed};
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Operator, Sparse};
use mc_prox::Penalty;
use std::sync::atomic::{AtomicU64, Ordering};

/// The least of `|residual - S|^2 / 2 + penalty(S)` over `S`, which the penalty's prox gives entry by entry.
///
/// Its value less half the squared residual is concave, whatever the penalty. So a proximal step of length 1 on it
/// descends, and is exactly an update of `S` and then of `X`.
pub(crate) struct Outliers<'a, G> {
    observed: &'a Observed,
    penalty: &'a G,
    /// The bits of the weight, which is in the caller's units. Continuation changes it while the loss is shared.
    weight: AtomicU64,
    unit: f64,
}

impl<'a, G: Penalty> Outliers<'a, G> {
    pub(crate) fn new(problem: &'a Problem<'_, Observed>, penalty: &'a G, weight: f64) -> Self {
        Self { observed: problem.data(), penalty, weight: weight.to_bits().into(), unit: problem.unit }
    }

    pub(crate) fn weight(&self) -> f64 {
        f64::from_bits(self.weight.load(Ordering::Relaxed))
    }

    pub(crate) fn set_weight(&self, weight: f64) {
        self.weight.store(weight.to_bits(), Ordering::Relaxed);
    }

    pub(crate) fn threshold(&self) -> f64 {
        self.penalty.threshold(self.weight(), 1.0) / self.unit
    }

    pub(crate) fn set_threshold(&self, threshold: f64) {
        self.set_weight(mc_prox::SpectralPenalty::weight_for_cutoff(self.penalty, threshold * self.unit, 1.0));
    }

    /// The sparse part's entry for a residual. Nearly all are under the threshold, and need no call to the prox.
    pub(crate) fn outlier(&self) -> impl Fn(f64) -> f64 + Sync {
        let (penalty, unit, inverse) = (self.penalty, self.unit, self.unit.recip());
        let (weight, threshold) = (self.weight(), self.threshold());
        move |error| {
            if error.abs() <= threshold { 0.0 } else { penalty.prox(error * unit, weight, 1.0) * inverse }
        }
    }
}

impl<G: Penalty> Loss for Outliers<'_, G> {
    fn shape(&self) -> (usize, usize) {
        self.observed.shape()
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        self.observed.residual(matrix)
    }

    fn residual_in(&self, matrix: &LowRank, spent: Vec<f64>) -> Vec<f64> {
        self.observed.residual_in(matrix, spent)
    }

    fn value(&self, residual: &[f64]) -> f64 {
        let (outlier, weight, unit, inverse) = (self.outlier(), self.weight(), self.unit, self.unit.recip());
        vector::sum_by(residual, |error| match outlier(error) {
            0.0 => error * error / 2.0,
            size => (error - size).powi(2) / 2.0 + self.penalty.value(size * unit, weight) * inverse * inverse,
        })
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        let outlier = self.outlier();
        Box::new(Sparse::new(self.observed, vector::map(residual, |error| error - outlier(error))))
    }

    fn lipschitz(&self) -> f64 {
        1.0
    }
}
