//! Robust PCA: parting a matrix into a low-rank one and a sparse one.

mod automatic;
mod fixed;
mod outliers;

pub use automatic::AutoRobustPca;
pub use fixed::RobustPca;
pub(crate) use outliers::Outliers;

use crate::driver::Problem;
use crate::{Fit, Observed, Run};
use mc_linalg::Result;

/// An algorithm with its settings, which parts entries into a low-rank matrix, outliers and noise.
pub trait RobustSolver {
    /// Runs with the given limits, warm start and callback, which all concern the low-rank part.
    fn separate_with(&self, data: &Observed, run: Run<'_>) -> Result<Separation>;

    /// Runs from the algorithm's own start, with its own limits.
    fn separate(&self, data: &Observed) -> Result<Separation> {
        self.separate_with(data, Run::new())
    }
}

/// The result of robust PCA.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Separation {
    /// The low-rank part, which also fills the gaps, and how the run went.
    pub fit: Fit,
    /// The entries of the sparse part that are not zero.
    pub sparse: Observed,
    /// The size under which the last step zeroed a singular value.
    pub cutoff: f64,
    /// The size under which the last step took a residual for noise.
    pub threshold: f64,
}

impl Separation {
    /// Takes the sparse part from the fit's `errors`. All but the fit are in the solver's units.
    fn of(
        problem: &Problem<'_, Observed>,
        fit: Fit,
        errors: &Observed,
        (cutoff, threshold): (f64, f64),
        outlier: impl Fn(f64) -> f64,
    ) -> Result<Self> {
        let flags: Vec<bool> = errors.values().iter().map(|&error| outlier(error) != 0.0).collect();
        let sparse = errors.select(&flags).map(|_, _, error| outlier(error) * problem.unit)?;
        Ok(Self { fit, sparse, cutoff: cutoff * problem.unit, threshold: threshold * problem.unit })
    }
}
