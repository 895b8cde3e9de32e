//! Forward-backward splitting: Algorithms 1 and 2 of Lazzaro.

use crate::driver::Defaults;
use crate::parts::{Continuation, Descent, Proximal, Stop};
use crate::{Fit, Loss, Run, Solver, Svd};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::{Logarithm, SpectralPenalty};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 3000, tolerance: 1e-6 };
const MU: f64 = 1.01;

/// Minimises `F(X) = loss(X) + penalty(X)`, for any smooth loss, by a forward step `Z = X - gradient / mu` and a
/// backward step `X = prox(Z)`.
///
/// It stops when `F` changes by a share under the tolerance. On sampled entries a step costs
/// `O(entries k + (m + n) k^2)` for `k` a little over the rank. The paper starts from the observed entries, which
/// are not of low rank; this starts from zero, where the first forward step arrives at them.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_mu`](Self::with_mu), in units of the loss's Lipschitz constant | 1.01 | above 1 |
/// | [`with_decay`](Self::with_decay) | 0 | 0 to under 1 |
/// | [`with_svd`](Self::with_svd) | 2 power iterations | |
/// | tolerance; steps | `1e-6`; 3000 | |
///
/// D. Lazzaro, "A nonconvex approach to low-rank matrix completion using convex optimization", Numerical Linear
/// Algebra with Applications 23(5), 2016.
///
/// ```
/// use mc_solvers::{ForwardBackward, Solver};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = ForwardBackward::fbmc(8.0)?.solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 3);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ForwardBackward<P> {
    penalty: P,
    weight: f64,
    mu: f64,
    decay: f64,
    svd: Svd,
}

impl ForwardBackward<Logarithm> {
    /// FBMC: the logarithm, as concave as it can be while the backward step on squared error is a convex problem.
    pub fn fbmc(weight: f64) -> Result<Self> {
        let concavity = Logarithm::convexity_bound(check::above("lambda", weight, 0.0)?, 1.0 / MU);
        Ok(Self::new(Logarithm::new(concavity)?, weight))
    }
}

impl<P: SpectralPenalty> ForwardBackward<P> {
    /// Any penalty, with a weight (lambda) of 0 or more.
    pub fn new(penalty: P, weight: f64) -> Self {
        Self { penalty, weight, mu: MU, decay: 0.0, svd: Svd::Power(2) }
    }

    /// Sets the inverse of the step's length, as a multiple of the loss's Lipschitz constant.
    pub fn with_mu(self, mu: f64) -> Self {
        Self { mu, ..self }
    }

    /// Lowers the weight to its target by this factor a step, as [`Fancl`](crate::Fancl) does.
    pub fn with_decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Sets how a step gets its singular values. The paper's theorems assume an exact method.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

impl<P: SpectralPenalty, L: Loss> Solver<L> for ForwardBackward<P> {
    fn solve_with(&self, data: &L, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let length = 1.0 / (check::above("mu", self.mu, 1.0)? * data.lipschitz());
        let schedule =
            Continuation::fixed(&problem, &self.penalty, self.weight, length)?.decaying(&problem, self.decay)?;
        let mut descent = Descent::new(schedule, Stop::Objective);
        driver.drive(&problem, Proximal::new(&problem, self.svd)?, |proximal| descent.step(&problem, proximal))
    }
}
