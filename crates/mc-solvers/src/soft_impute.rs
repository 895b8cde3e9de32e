//! Soft-Impute, and its accelerated form: Algorithm 2 of Araujo, Goncalves and Torezzan.

use crate::driver::Defaults;
use crate::parts::{Continuation, Descent, Momentum, Proximal, Stop};
use crate::{Fit, Observed, Run, Solver, Svd};
use mc_linalg::Result;
use mc_prox::Nuclear;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 5000, tolerance: 1e-6 };

/// Minimises `|residual|^2 / 2 + weight |X|_*`, which is convex: fill the gaps from `X`, and shrink the singular
/// values by the weight. The accelerated form fills them from `X + (k - 1) / (k + 2) (X - previous X)` after step `k`.
///
/// It stops when the objective or `X` changes by a share under the tolerance. A step costs
/// `O(entries k + (m + n) k^2)` for `k` a little over the rank.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_decay`](Self::with_decay) | 0 | 0 to under 1 |
/// | [`with_svd`](Self::with_svd) | 2 power iterations | |
/// | tolerance; steps | `1e-6`; 5000 | |
///
/// R. Mazumder, T. Hastie and R. Tibshirani, JMLR 11, 2010; see also [`TwoPhase`](crate::TwoPhase).
///
/// ```
/// use mc_solvers::{SoftImpute, Solver};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = SoftImpute::accelerated(1.0).solve(&problem.observed)?;
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 0.05);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SoftImpute {
    weight: f64,
    accelerated: bool,
    decay: f64,
    svd: Svd,
}

impl SoftImpute {
    /// Soft-Impute, with a weight (lambda) of 0 or more.
    pub fn new(weight: f64) -> Self {
        Self { weight, accelerated: false, decay: 0.0, svd: Svd::Power(2) }
    }

    /// Soft-Impute with momentum.
    pub fn accelerated(weight: f64) -> Self {
        Self { accelerated: true, ..Self::new(weight) }
    }

    /// Lowers the weight to its target by this factor a step, as [`Fancl`](crate::Fancl) does.
    pub fn with_decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

/// The steps of Algorithm 2, or of plain Soft-Impute.
pub(crate) fn descent(schedule: Continuation<'_>, accelerated: bool) -> Descent<'_> {
    Descent::new(schedule, Stop::Either).with_momentum(if accelerated { Momentum::ratio(2.0) } else { Momentum::None })
}

impl Solver for SoftImpute {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let schedule = Continuation::fixed(&problem, &Nuclear, self.weight, 1.0)?.decaying(&problem, self.decay)?;
        let mut descent = descent(schedule, self.accelerated);
        driver.drive(&problem, Proximal::new(&problem, self.svd)?, |proximal| descent.step(&problem, proximal))
    }
}
