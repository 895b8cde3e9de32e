//! Alternating minimisation: Algorithm 1 of Shen and Liu.

use crate::driver::{Defaults, Estimate, Problem, Step};
use crate::parts::{Iterate, ensure_room_for_factors};
use crate::{Fit, Loss, Measurements, Observed, Run, Solver, Status};
use mc_linalg::internal::check;
use mc_linalg::{Block, LowRank, Mat, Operator, PlusLowRank, Random, Result, subspace_svd};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 2000, tolerance: 1e-12 };
/// The cap on retries of one step. Some fifteen bring any relaxation down to 1.
const MAX_RETRIES: usize = 40;

/// Minimises `|W - Z|^2` over `W` that agrees with the data and `Z` of a given rank, by turns, with no SVD of `W`.
///
/// A step is `W = Z + alpha A'(b - A Z)`; one Gauss-Newton step (SLRP) of `X` towards `X X' = W W'`; and
/// `Z = ` the projection of `W` on the span of `X`. Over-relaxing the data step, and not `Z` as the paper prints it,
/// keeps `W` sparse plus low-rank. A step that raises the residual is retaken with `alpha` nearer 1, where descent is
/// proved. It runs on [`Observed`] entries, and on [`Measurements`], which it orthonormalises.
///
/// It stops when the residual is a share of the data under the tolerance, or when the loss falls by a share under
/// the tolerance's square root. On entries a step costs `O(entries r + (m + n) r^2)`.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_relaxation`](Self::with_relaxation), the paper's alpha | cells for each entry | above 0 |
/// | tolerance; steps | `1e-12`; 2000 | |
///
/// Y. Shen and X. Liu, "An alternating minimization method for matrix completion problems".
///
/// ```
/// use mc_solvers::{Alternating, Solver};
///
/// let problem = mc_eval::Synthetic::new((80, 80), 3).generate(1)?;
/// let fit = Alternating::new(3).solve(&problem.observed)?;
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-10);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Alternating {
    rank: usize,
    relaxation: Option<f64>,
}

impl Alternating {
    /// Seeks this rank.
    pub fn new(rank: usize) -> Self {
        Self { rank, relaxation: None }
    }

    /// Sets the first length of the data step. With 1 this is plain alternating minimisation.
    pub fn with_relaxation(self, alpha: f64) -> Self {
        Self { relaxation: Some(alpha), ..self }
    }

    /// `data` has orthonormal measurements, `density` of them for each cell.
    fn run<L: Loss>(&self, data: &L, density: f64, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        ensure_room_for_factors(data.shape(), problem.fix_rank(self.rank)?)?;
        let state = State {
            relaxation: check::above("the relaxation", self.relaxation.unwrap_or(density.recip()), 0.0)?,
            current: Iterate::new(problem.data(), problem.start())?,
            factor: None,
        };
        driver.drive(&problem, state, |state| state.step(&problem))
    }
}

impl Solver for Alternating {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        self.run(data, data.density(), run)
    }
}

impl Solver<Measurements> for Alternating {
    fn solve_with(&self, data: &Measurements, run: Run<'_>) -> Result<Fit> {
        let data = data.orthonormalised()?;
        self.run(&data, data.density(), run)
    }
}

struct State {
    relaxation: f64,
    current: Iterate,
    /// The SVD of the paper's `X`, of which only `X X'` matters.
    factor: Option<LowRank>,
}

impl State {
    fn step<L: Loss>(&mut self, problem: &Problem<'_, L>) -> Result<Step> {
        let before = self.current.loss;
        let next = self.descend(problem)?;
        let stuck = next.map(|next| self.current = next).is_none();
        let loss = self.current.loss;
        let end = match stuck {
            _ if problem.fitted(loss) => Some(Status::Converged),
            true => Some(Status::Stalled),
            false => (before - loss <= problem.tolerance.sqrt() * loss).then_some(Status::Converged),
        };
        Ok(Step { objective: loss, loss, width: problem.max_rank, end, ..Step::default() })
    }

    /// The next iterate, if one can be found that does not raise the loss.
    fn descend<L: Loss>(&mut self, problem: &Problem<'_, L>) -> Result<Option<Iterate>> {
        let correction = problem.data().negative_gradient(&self.current.residual);
        for _ in 0..MAX_RETRIES {
            let filled = PlusLowRank::new(&self.current.matrix, self.relaxation, &*correction);
            let factor = match &self.factor {
                Some(factor) => slrp(&filled, factor)?,
                None => first_factor(&filled, &self.current.matrix, problem)?,
            };
            let next = Iterate::new(problem.data(), LowRank::projection(&filled, factor.left())?)?;
            let descended = next.loss <= self.current.loss * (1.0 + 1e-14);
            // At alpha = 1 it is X that lags, so it keeps its progress for the retry.
            if descended || self.relaxation <= 1.0 {
                self.factor = Some(factor);
            }
            if descended {
                return Ok(Some(next));
            }
            self.relaxation = (0.7 * self.relaxation).max(self.relaxation.min(1.0));
        }
        Ok(None)
    }
}

impl Estimate for State {
    fn estimate(&self) -> &LowRank {
        &self.current.matrix
    }
}

/// A rough SVD of `W`. The paper's first columns of the identity lose rank when one of those rows has no entries.
fn first_factor<L: Loss>(filled: &dyn Operator, start: &LowRank, problem: &Problem<'_, L>) -> Result<LowRank> {
    let fresh = Block::gaussian(
        start.shape().1,
        problem.max_rank - start.rank(),
        &mut Random::new(problem.seed, "alternating"),
    );
    subspace_svd(filled, &start.right().beside(&fresh), 3)
}

/// One Gauss-Newton step on `|X X' - W W'|^2`: `Y = X (X'X)^-1`, `Z = W W' Y`, `X <- Z - X (Y'Z - I) / 2`.
fn slrp(filled: &dyn Operator, factor: &LowRank) -> Result<LowRank> {
    let rank = factor.rank();
    let dual =
        factor.left().clone().scaled(&factor.singular_values().iter().map(|value| value.recip()).collect::<Vec<_>>());
    let mut next = filled.product(&filled.transposed_product(&dual));
    let excess = dual.inner(&next) - Mat::<f64>::identity(rank, rank);
    next.add_product(-0.5, factor.scaled_left().view(), excess.as_ref());
    LowRank::from_factors(&next, &Block::identity(rank))
}
