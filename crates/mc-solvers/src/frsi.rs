//! Fixed-rank Soft-Impute: iteration (11) of Araujo, Goncalves and Torezzan.

use crate::driver::{Defaults, Step};
use crate::parts::Proximal;
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::Result;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 3000, tolerance: 5e-5 };

/// Seeks a matrix of known rank `r` that agrees with the entries: fill the gaps from `X`, and shrink the singular
/// values by the `(r + 1)`th of them. It is a heuristic, with no objective of its own.
///
/// It stops when the residual, or the move of `X`, is a share under the tolerance. A step costs
/// `O(entries r + (m + n) r^2)`.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_svd`](Self::with_svd) | 2 power iterations | |
/// | tolerance; steps | `5e-5`; 3000 | |
///
/// See [`TwoPhase`](crate::TwoPhase) for the paper.
///
/// ```
/// use mc_solvers::{Frsi, Solver};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = Frsi::new(3).solve(&problem.observed)?;
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-3);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Frsi {
    rank: usize,
    svd: Svd,
}

impl Frsi {
    /// Seeks this rank.
    pub fn new(rank: usize) -> Self {
        Self { rank, svd: Svd::Power(2) }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

/// The operator `T`, applied at the origin. Also returns the singular value that it shrank by.
pub(crate) fn step(proximal: &mut Proximal<'_>, rank: usize) -> Result<(Step, f64)> {
    let mut shift = 0.0;
    proximal.subspace.look_for(rank);
    let next = proximal.propose_with(1.0, |spectrum| {
        shift = spectrum.get(rank).copied().unwrap_or(0.0);
        spectrum.iter_mut().for_each(|value| *value -= shift);
    })?;
    Ok((proximal.accept(next), shift))
}

impl Solver for Frsi {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let rank = problem.fix_rank(self.rank)?;
        driver.drive(&problem, Proximal::new(&problem, self.svd)?, |proximal| {
            let (step, shift) = step(proximal, rank)?;
            let done = problem.fitted(step.loss) || proximal.relative_change() <= problem.tolerance;
            Ok(Step { weight: Some(shift * problem.unit), end: done.then_some(Status::Converged), ..step })
        })
    }
}
