//! The two-phase rank-based algorithm: Algorithms 1 and 3 of Araujo, Goncalves and Torezzan.

use crate::driver::{Defaults, Step};
use crate::parts::{Continuation, Descent, Momentum, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd, frsi, soft_impute};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::Nuclear;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 1000, tolerance: 1e-6 };

/// Turns a known rank `r` into a weight for the nuclear norm, and solves that convex problem.
///
/// Phase one is [`Frsi`](crate::Frsi) with the momentum `(j - 1) / (j + beta)`. It ends when `rho`, the `(r + 1)`th
/// singular value, changes by a share of `u + rho` under its own tolerance. The paper's `u` is 1, which suits a
/// product of standard Gaussian factors; here it is scaled to the data. Phase two is accelerated
/// [`SoftImpute`](crate::SoftImpute) at the weight `rho`, and stops as that does. Its rank may pass `r` on noisy
/// data. A step costs `O(entries r + (m + n) r^2)`.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_beta`](Self::with_beta) | 10 | above 0 |
/// | [`with_phase_one_limits`](Self::with_phase_one_limits) | `1e-4`; 500 steps | 0 or more; 1 or more |
/// | [`with_svd`](Self::with_svd) | 2 power iterations | |
/// | tolerance; steps in both phases | `1e-6`; 1000 | |
///
/// T. Araujo, D. Goncalves and C. Torezzan, "A two-phase rank-based algorithm for low-rank matrix completion".
///
/// ```
/// use mc_solvers::{Solver, TwoPhase};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = TwoPhase::new(3).solve(&problem.observed)?;
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-3);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TwoPhase {
    rank: usize,
    beta: f64,
    phase_one_tolerance: f64,
    phase_one_steps: usize,
    phase_two: bool,
    svd: Svd,
}

impl TwoPhase {
    /// Both phases, for this rank.
    pub fn new(rank: usize) -> Self {
        Self { rank, beta: 10.0, phase_one_tolerance: 1e-4, phase_one_steps: 500, phase_two: true, svd: Svd::Power(2) }
    }

    /// Phase one alone. The last record of its history has `rho` for its weight.
    pub fn phase_one(rank: usize) -> Self {
        Self { phase_two: false, ..Self::new(rank) }
    }

    /// Sets how slowly phase one's momentum builds up.
    pub fn with_beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }

    /// Sets phase one's tolerance, and its cap on steps.
    pub fn with_phase_one_limits(self, tolerance: f64, steps: usize) -> Self {
        Self { phase_one_tolerance: tolerance, phase_one_steps: steps, ..self }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

impl Solver for TwoPhase {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let mut momentum = Momentum::ratio(check::above("beta", self.beta, 0.0)?);
        let tolerance = check::at_least("phase one's tolerance", self.phase_one_tolerance, 0.0)?;
        let mut steps_left =
            check::that("phase one's steps", self.phase_one_steps, self.phase_one_steps > 0, "1 or more")?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let rank = check::rank("rank", self.rank, data.shape())?.min(problem.max_rank);
        let unit = problem.magnitude / (rank.max(1) as f64).sqrt();

        let (mut last_rho, mut phase_two) = (None::<f64>, None::<Descent<'_>>);
        driver.drive(&problem, Proximal::new(&problem, self.svd)?, |proximal| {
            if let Some(descent) = &mut phase_two {
                return descent.step(&problem, proximal);
            }
            proximal.look_ahead(momentum.advance());
            let (step, rho) = frsi::step(proximal, rank)?;
            let steady = last_rho.replace(rho).is_some_and(|last| (rho - last).abs() <= tolerance * (unit + last));
            steps_left -= 1;

            let (weight, mut end) = (rho * problem.unit, None);
            match (steady || steps_left == 0, self.phase_two) {
                (true, true) => {
                    phase_two = Some(soft_impute::descent(Continuation::fixed(&problem, &Nuclear, weight, 1.0)?, true))
                }
                (true, false) => end = Some(if steady { Status::Converged } else { Status::IterationLimit }),
                (false, _) => {}
            }
            Ok(Step { weight: Some(weight), end, ..step })
        })
    }
}
