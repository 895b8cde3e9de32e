//! Robust PCA at given weights: Algorithm 6 of Yao, Kwok, Wang and Liu.

use super::automatic::first_threshold;
use super::{Outliers, RobustSolver, Separation};
use crate::driver::Step;
use crate::{Fancl, Observed, Run, fancl};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::{Penalty, SpectralPenalty};
use serde::{Deserialize, Serialize};

/// Minimises `|X + S - data|^2 / 2 + penalty(X) + sparse penalty(S)` over the entries, so gaps are allowed.
///
/// The blocks are updated in turn, as in the authors' code: `S` is the sparse penalty's prox of the residual, and `X`
/// takes a step of the given [`Fancl`], plain or accelerated, whose settings, stopping rule and cost this shares.
/// From a cold start the sparse part's threshold falls in step with the cutoff on singular values, because a
/// nonconvex penalty never gives back what it takes for an outlier while `X` is still small.
///
/// ```
/// use mc_solvers::{Fancl, Hard, LogSum, RobustPca, RobustSolver};
///
/// let recipe = mc_eval::Synthetic::new((100, 100), 2).with_density(1.0).with_noise(0.1);
/// let problem = mc_eval::corrupted(&recipe, 0.02, 1)?;
/// let low_rank = Fancl::accelerated(LogSum::new(3.0)?, 10.0);
/// let parts = RobustPca::new(low_rank, Hard, 0.2).separate(&problem.observed)?;
/// assert_eq!((parts.fit.matrix.rank(), parts.sparse.len()), (2, 200));
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RobustPca<P, G> {
    low_rank: Fancl<P>,
    sparse_penalty: G,
    sparse_weight: f64,
}

impl<P: SpectralPenalty, G: Penalty> RobustPca<P, G> {
    /// The low-rank part's solver, and the sparse part's penalty with a weight of 0 or more. The l1 norm is
    /// [`Nuclear`](crate::Nuclear).
    pub fn new(low_rank: Fancl<P>, sparse_penalty: G, sparse_weight: f64) -> Self {
        Self { low_rank, sparse_penalty, sparse_weight }
    }
}

impl<P: SpectralPenalty, G: Penalty> RobustSolver for RobustPca<P, G> {
    fn separate_with(&self, data: &Observed, run: Run<'_>) -> Result<Separation> {
        let target = check::at_least("the sparse weight", self.sparse_weight, 0.0)?;
        let (problem, driver) = run.begin(data, fancl::DEFAULTS)?;
        let outliers = Outliers::new(&problem, &self.sparse_penalty, target);
        let last_threshold = outliers.threshold();
        let excess = (first_threshold(problem.data().values()) - last_threshold).max(0.0);
        outliers.set_threshold(last_threshold + excess);

        let (mut steps, proximal) = self.low_rank.start(&outliers, &problem)?;
        let (first_cutoff, last_cutoff) = (steps.schedule.cutoff(), steps.schedule.final_cutoff());
        let fit = driver.drive(&problem, proximal, |proximal| {
            let arrived = steps.schedule.arrived();
            let weight = outliers.weight();
            match arrived || first_cutoff <= last_cutoff {
                true => outliers.set_weight(target),
                false => outliers.set_threshold(
                    last_threshold + excess * (steps.schedule.cutoff() - last_cutoff) / (first_cutoff - last_cutoff),
                ),
            }
            if outliers.weight() != weight {
                proximal.reassess();
            }
            let step = steps.step(&problem, proximal)?;
            Ok(Step { end: step.end.filter(|_| arrived), ..step })
        })?;
        let residual = problem.data().residual(&fit.matrix.scaled(problem.unit.recip()));
        Separation::of(
            &problem,
            fit,
            &problem.data().with_values(residual)?,
            (steps.schedule.cutoff(), outliers.threshold()),
            outliers.outlier(),
        )
    }
}
