use super::standard_unit;
use crate::driver::{DIVERGED, Defaults, Step};
use crate::parts::{Iterate, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::{check, vector};
use mc_linalg::{Result, Sparse};
use mc_prox::{Nuclear, SpectralPenalty};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 500, tolerance: 1e-4 };

/// Singular value thresholding (Cai, Candès and Shen, 2010): minimises `tau |X|_* + |X|^2 / 2` over matrices that
/// agree with the entries, by ascent on a dual matrix `Y`.
///
/// A step soft-thresholds `Y` by `tau` to get `X`, then adds `delta` times the residual to `Y`. It stops when the
/// residual is a share of the data under the tolerance (`1e-4`; 500 steps). The default `tau` is `5 sqrt(m n)` on
/// data scaled to a mean square of 10, and the default `delta` is 1.2 over the share of cells seen. Only a `delta`
/// under 2 is sure to converge, so the default is halved towards that whenever the residual outgrows the data.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Svt {
    tau: Option<f64>,
    delta: Option<f64>,
}

impl Svt {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the threshold, which is positive.
    pub fn with_tau(self, tau: f64) -> Self {
        Self { tau: Some(tau), ..self }
    }

    /// Sets the length of the dual step, which is positive.
    pub fn with_delta(self, delta: f64) -> Self {
        Self { delta: Some(delta), ..self }
    }
}

impl Solver for Svt {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let (entries, (rows, columns)) = (problem.data(), data.shape());
        let usual_tau = 5.0 * (rows as f64 * columns as f64).sqrt() * standard_unit(&problem);
        let tau = self.tau.map_or(Ok(usual_tau), |tau| check::above("tau", tau, 0.0).map(|tau| tau / problem.unit))?;
        let mut delta = check::above("delta", self.delta.unwrap_or(1.2 / data.density()), 0.0)?;
        // While Y is under the threshold X is zero, and those steps are skipped.
        let top = problem.spectral_norm()?.max(f64::MIN_POSITIVE.sqrt());
        let kicked = |delta: f64| vector::map(entries.values(), |value| value * delta * (tau / (delta * top)).ceil());
        let mut dual = kicked(delta);

        driver.drive(&problem, Proximal::new(&problem, Svd::Power(3))?, |proximal| {
            let matrix =
                proximal.subspace.threshold(&Sparse::new(entries, &dual), |values| Nuclear.shrink(values, tau, 1.0))?;
            let next = Iterate::new(entries, matrix)?;
            match problem.relative_residual(next.loss) {
                1.5.. if self.delta.is_none() && delta > 1.9 => {
                    delta = (delta / 2.0).max(1.9);
                    dual = kicked(delta);
                    return Ok(proximal.stay());
                }
                1e5.. => return Err(DIVERGED),
                _ => vector::blend(1.0, &mut dual, delta, &next.residual),
            }
            Ok(Step { end: problem.fitted(next.loss).then_some(Status::Converged), ..proximal.accept(next) })
        })
    }
}
