//! The baselines that are proximal gradient descent, each with its own SVD, momentum and continuation.

use crate::driver::Defaults;
use crate::parts::{Continuation, Descent, Momentum, Proximal, Stop};
use crate::{Fancl, Fit, Observed, RobustPca, Run, Solver, Svd};
use mc_linalg::Result;
use mc_prox::{Nuclear, SpectralPenalty};
use serde::{Deserialize, Serialize};

pub(super) const DEFAULTS: Defaults = Defaults { max_iterations: 5000, tolerance: 1e-5 };

/// Steps of length 1, until the objective changes by a share under the tolerance.
fn descend(data: &Observed, run: Run<'_>, penalty: &dyn SpectralPenalty, weight: f64, recipe: Recipe) -> Result<Fit> {
    let (problem, driver) = run.begin(data, DEFAULTS)?;
    let schedule = Continuation::fixed(&problem, penalty, weight, 1.0)?.decaying(&problem, recipe.decay)?;
    let mut descent =
        Descent::new(schedule, Stop::Objective).with_momentum(Momentum::nesterov(recipe.momentum)).guarded();
    driver.drive(&problem, Proximal::new(&problem, recipe.svd)?, |proximal| descent.step(&problem, proximal))
}

struct Recipe {
    svd: Svd,
    momentum: bool,
    decay: f64,
}

/// Accelerated proximal gradient on the nuclear norm (Toh and Yun, 2010; Ji and Ye, 2009), as Yao et al. run it: a
/// Lanczos SVD from scratch at each step, and a weight that falls by 0.9 a step.
///
/// It stops when the objective changes by a share under the tolerance (`1e-5`; 5000 steps).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Apg {
    weight: f64,
}

impl Apg {
    /// With a weight (lambda) of 0 or more.
    pub fn new(weight: f64) -> Self {
        Self { weight }
    }

    /// Convex robust PCA by the same steps, with the l1 norm at this weight on the sparse part, and a decay of 0.2.
    pub fn robust(self, sparse_weight: f64) -> RobustPca<Nuclear, Nuclear> {
        RobustPca::new(
            Fancl::accelerated(Nuclear, self.weight).with_svd(Svd::Lanczos).with_decay(0.2),
            Nuclear,
            sparse_weight,
        )
    }
}

impl Solver for Apg {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        descend(data, run, &Nuclear, self.weight, Recipe { svd: Svd::Lanczos, momentum: true, decay: 0.9 })
    }
}

/// Accelerated inexact Soft-Impute (Yao and Kwok, 2015): [`Apg`] with warm-started power iterations for the SVD, and
/// a decay of 0.85. It stops as that does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AisImpute {
    weight: f64,
}

impl AisImpute {
    /// With a weight (lambda) of 0 or more.
    pub fn new(weight: f64) -> Self {
        Self { weight }
    }
}

impl Solver for AisImpute {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        descend(data, run, &Nuclear, self.weight, Recipe { svd: Svd::Power(3), momentum: true, decay: 0.85 })
    }
}

/// Generalised proximal gradient (Lu, Zhu, Xu, Yan and Lin, 2015): exact GSVT of any penalty at each step, with a
/// weight that falls by 0.9 a step. It stops as [`Apg`] does.
///
/// By default a step takes a full SVD, in `O(m n min(m, n))` time and `O(m n)` memory, which is checked first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gpg<P> {
    penalty: P,
    weight: f64,
    svd: Svd,
}

impl<P: SpectralPenalty> Gpg<P> {
    /// Any penalty, with a weight (lambda) of 0 or more.
    pub fn new(penalty: P, weight: f64) -> Self {
        Self { penalty, weight, svd: Svd::Full }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }

    /// Robust PCA by the same steps, with the l1 norm at this weight on the sparse part.
    pub fn robust(self, sparse_weight: f64) -> RobustPca<P, Nuclear> {
        RobustPca::new(Fancl::new(self.penalty, self.weight).with_svd(self.svd).with_decay(0.2), Nuclear, sparse_weight)
    }
}

impl<P: SpectralPenalty> Solver for Gpg<P> {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        descend(data, run, &self.penalty, self.weight, Recipe { svd: self.svd, momentum: false, decay: 0.9 })
    }
}
