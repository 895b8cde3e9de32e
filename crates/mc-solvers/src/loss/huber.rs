use super::Loss;
use mc_linalg::internal::{check, vector};
use mc_linalg::{LowRank, Observed, Operator, Result, Sparse};

/// Half the squared error up to `delta`, and a straight line beyond it, so that no entry pulls harder than `delta`.
#[derive(Debug, Clone, PartialEq)]
pub struct Huber {
    observed: Observed,
    delta: f64,
}

impl Huber {
    /// The loss that turns linear at errors of `delta`, which is positive.
    pub fn new(observed: Observed, delta: f64) -> Result<Self> {
        Ok(Self { observed, delta: check::above("delta", delta, 0.0)? })
    }

    fn pull(&self, error: f64) -> f64 {
        error.clamp(-self.delta, self.delta)
    }
}

impl Loss for Huber {
    fn shape(&self) -> (usize, usize) {
        self.observed.shape()
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        self.observed.residual(matrix)
    }

    fn value(&self, residual: &[f64]) -> f64 {
        vector::sum_by(residual, |error| self.pull(error) * (error - self.pull(error) / 2.0))
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        Box::new(Sparse::new(&self.observed, vector::map(residual, |error| self.pull(error))))
    }

    fn lipschitz(&self) -> f64 {
        1.0
    }

    fn in_units(&self, unit: f64) -> Option<Self> {
        Some(Self { observed: self.observed.in_units(unit)?, delta: self.delta / unit })
    }
}
