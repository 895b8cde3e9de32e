//! The proximal gradient algorithm of Wen, Ying, Liu and Truong.

use crate::driver::{Defaults, Step};
use crate::parts::{Continuation, Descent, Momentum, Proximal, Stop};
use crate::{Fit, Loss, Run, Solver, Svd};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::{Nuclear, SpectralPenalty};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 3000, tolerance: 1e-5 };

/// Minimises `loss(X) + penalty(X)` by `X <- prox(X - gradient / L)`, from zero or from the nuclear norm's solution.
///
/// With a threshold that jumps, such as [`Hard`](crate::Hard) or [`Lq`](crate::Lq), the rank freezes after finitely
/// many steps, and the rate is then linear. It stops when `X` moves by a share of its norm under the tolerance. On
/// sampled entries a step costs `O(entries k + (m + n) k^2)` for `k` a little over the rank.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_curvature`](Self::with_curvature), the paper's `L` | 1.001 | above 1 |
/// | [`with_nuclear_start`](Self::with_nuclear_start) | none | 0 or more |
/// | [`with_momentum`](Self::with_momentum) | off | |
/// | [`with_decay`](Self::with_decay) | 0 | 0 to under 1 |
/// | [`with_svd`](Self::with_svd) | 1 power iteration | |
/// | tolerance; steps | `1e-5`; 3000 | |
///
/// F. Wen, R. Ying, P. Liu and T.-K. Truong, "Matrix completion using the nonconvex regularized proximal gradient
/// algorithm", 2019.
///
/// ```
/// use mc_solvers::{Lq, Pgd, Solver};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = Pgd::new(Lq::new(0.3)?, 1.0).with_nuclear_start(1.0).solve(&problem.observed)?;
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-3);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pgd<P> {
    penalty: P,
    weight: f64,
    curvature: f64,
    nuclear_start: Option<f64>,
    momentum: bool,
    decay: f64,
    svd: Svd,
}

impl<P: SpectralPenalty> Pgd<P> {
    /// Any penalty, with a weight (lambda) of 0 or more.
    pub fn new(penalty: P, weight: f64) -> Self {
        Self { penalty, weight, curvature: 1.001, nuclear_start: None, momentum: false, decay: 0.0, svd: Svd::Power(1) }
    }

    /// Sets the inverse of the step's length, as a multiple of the loss's Lipschitz constant.
    pub fn with_curvature(self, curvature: f64) -> Self {
        Self { curvature, ..self }
    }

    /// First solves the convex problem, with the nuclear norm at this weight. Those steps count as the run's.
    pub fn with_nuclear_start(self, weight: f64) -> Self {
        Self { nuclear_start: Some(weight), ..self }
    }

    /// Turns on Nesterov's momentum, which is dropped whenever it would raise the objective.
    pub fn with_momentum(self, momentum: bool) -> Self {
        Self { momentum, ..self }
    }

    /// Lowers the first weight to its target by this factor a step, as [`Fancl`](crate::Fancl) does.
    pub fn with_decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Sets how a step gets its singular values. The paper's theorems assume an exact method.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

impl<P: SpectralPenalty, L: Loss> Solver<L> for Pgd<P> {
    fn solve_with(&self, data: &L, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let length = 1.0 / (check::above("curvature", self.curvature, 1.0)? * data.lipschitz());
        let descent = |penalty, weight, decay| -> Result<Descent<'_>> {
            let schedule = Continuation::fixed(&problem, penalty, weight, length)?.decaying(&problem, decay)?;
            Ok(Descent::new(schedule, Stop::Matrix).with_momentum(Momentum::nesterov(self.momentum)).guarded())
        };
        let mut convex = self.nuclear_start.map(|weight| descent(&Nuclear, weight, self.decay)).transpose()?;
        let mut main = descent(&self.penalty, self.weight, if convex.is_some() { 0.0 } else { self.decay })?;

        driver.drive(&problem, Proximal::new(&problem, self.svd)?, |proximal| {
            let Some(first) = &mut convex else { return main.step(&problem, proximal) };
            let step = first.step(&problem, proximal)?;
            convex.take_if(|_| step.end.is_some());
            Ok(Step { end: None, ..step })
        })
    }
}
