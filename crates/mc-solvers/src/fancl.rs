//! FaNCL and FaNCL-acc: Algorithms 3, 4, 5 and 7 of Yao, Kwok, Wang and Liu.

use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Continuation, Iterate, Momentum, Proximal};
use crate::{Fit, Loss, Run, Solver, Status, Svd};
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_prox::SpectralPenalty;
use serde::{Deserialize, Serialize};

pub(crate) const DEFAULTS: Defaults = Defaults { max_iterations: 5000, tolerance: 1e-5 };
/// The cap on the inner loop of Algorithm 3. One round is nearly always enough.
const MAX_ROUNDS: usize = 10;

/// Fast nonconvex low-rank learning: minimises `F(X) = loss(X) + penalty(X)` by inexact proximal steps.
///
/// A step is `X <- prox(X - gradient / tau)`. Only the singular values above the penalty's threshold matter, so a
/// few warm-started power iterations stand in for the SVD. They are repeated until `F` falls by
/// `(tau - L) / 4` times the squared step, `L` being the loss's Lipschitz constant. The accelerated form first
/// tries a step from a point ahead of `X`; if `F` does not fall as much, it takes the plain step and drops its
/// momentum. From a cold start, the weight falls geometrically from one that zeroes the first step, and waits
/// whenever a step was longer than the threshold.
///
/// It stops when, at the final weight, `F` changes by a share under the tolerance. On sampled entries a step costs
/// `O(entries k + (m + n) k^2)` for `k` a little over the rank, and no `m x n` matrix is formed.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_tau`](Self::with_tau), in units of `L` | 1.01 | above 1 |
/// | [`with_decay`](Self::with_decay) | 0.9 | 0 to under 1 |
/// | [`with_svd`](Self::with_svd) | 3 power iterations | the paper's is [`Svd::PowerFromLastTwo`], with 3 |
/// | tolerance; steps | `1e-5`; 5000 | |
///
/// Q. Yao, J. T. Kwok, T. Wang and T.-Y. Liu, "Large-scale low-rank matrix learning with nonconvex regularizers".
///
/// ```
/// use mc_solvers::{Fancl, LogSum, Solver};
///
/// let problem = mc_eval::Synthetic::yao(200).generate(1)?;
/// let fit = Fancl::accelerated(LogSum::new(3.0)?, 10.0).solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 5);
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 0.03);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fancl<P> {
    penalty: P,
    weight: f64,
    accelerated: bool,
    tau: f64,
    decay: f64,
    svd: Svd,
}

impl<P: SpectralPenalty> Fancl<P> {
    /// FaNCL, with a weight (lambda) of 0 or more.
    pub fn new(penalty: P, weight: f64) -> Self {
        Self { penalty, weight, accelerated: false, tau: 1.01, decay: 0.9, svd: Svd::Power(3) }
    }

    /// FaNCL-acc, which usually needs several times fewer steps.
    pub fn accelerated(penalty: P, weight: f64) -> Self {
        Self { accelerated: true, ..Self::new(penalty, weight) }
    }

    /// Sets the inverse of the step's length, as a multiple of the loss's Lipschitz constant.
    pub fn with_tau(self, tau: f64) -> Self {
        Self { tau, ..self }
    }

    /// Sets the factor by which the weight nears its target at each step. With 0 it is there from the start.
    pub fn with_decay(self, decay: f64) -> Self {
        Self { decay, ..self }
    }

    /// Sets how a step gets its singular values.
    pub fn with_svd(self, svd: Svd) -> Self {
        Self { svd, ..self }
    }
}

impl<P: SpectralPenalty, L: Loss> Solver<L> for Fancl<P> {
    fn solve_with(&self, data: &L, run: Run<'_>) -> Result<Fit> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let (mut steps, proximal) = self.start(problem.data(), &problem)?;
        driver.drive(&problem, proximal, |proximal| steps.step(&problem, proximal))
    }
}

impl<P: SpectralPenalty> Fancl<P> {
    /// The state before the first step on `loss`, which is the problem's own or derived from it.
    pub(crate) fn start<'a, L: Loss>(
        &'a self,
        loss: &'a dyn Loss,
        problem: &Problem<'_, L>,
    ) -> Result<(Steps<'a>, Proximal<'a>)> {
        let length = 1.0 / (check::above("tau", self.tau, 1.0)? * loss.lipschitz());
        let steps = Steps {
            schedule: Continuation::fixed(problem, &self.penalty, self.weight, length)?
                .decaying_on(loss, problem, self.decay)?,
            margin: (self.tau - 1.0) * loss.lipschitz() / 4.0,
            momentum: Momentum::nesterov(self.accelerated),
            moved: 0.0,
        };
        Ok((steps, Proximal::on(loss, problem, self.svd)?))
    }
}

pub(crate) struct Steps<'a> {
    pub(crate) schedule: Continuation<'a>,
    /// The paper's `c1`, which also serves as its `delta / 2`.
    margin: f64,
    momentum: Momentum,
    /// How far the last attempt moved from its origin.
    moved: f64,
}

impl Steps<'_> {
    /// One pass of the loop of Algorithm 4 or 5.
    pub(crate) fn step<L: Loss>(&mut self, problem: &Problem<'_, L>, proximal: &mut Proximal<'_>) -> Result<Step> {
        self.schedule.advance(self.moved);
        let before = proximal.current.objective(&self.schedule);
        let next = match self.accelerated_step(proximal, before)? {
            None => self.inexact_step(proximal, before)?,
            next => next,
        };

        let stuck = next.is_none();
        let step = match next {
            Some(next) => proximal.accept(next),
            None => proximal.stay(),
        };
        let objective = proximal.current.objective(&self.schedule);
        let end = match self.schedule.arrived() {
            true if stuck && !problem.negligible(step.loss) => Some(Status::Stalled),
            true if problem.settled(before, objective) && !proximal.subspace.incomplete() => Some(Status::Converged),
            _ => None,
        };
        Ok(Step { objective, weight: Some(self.schedule.weight()), end, ..step })
    }

    /// Steps 4 to 8 of Algorithm 5.
    fn accelerated_step(&mut self, proximal: &mut Proximal<'_>, objective: f64) -> Result<Option<Iterate>> {
        proximal.look_ahead(self.momentum.advance());
        if !proximal.looking_ahead() {
            return Ok(None);
        }
        let next = self.attempt(proximal, objective)?;
        if next.is_none() {
            self.momentum.restart();
            proximal.fall_back();
        }
        Ok(next)
    }

    /// Algorithm 3.
    fn inexact_step(&mut self, proximal: &mut Proximal<'_>, objective: f64) -> Result<Option<Iterate>> {
        (0..MAX_ROUNDS).find_map(|_| self.attempt(proximal, objective).transpose()).transpose()
    }

    /// One approximate GSVT from the origin, if it lowers `objective` enough: condition (5).
    fn attempt(&mut self, proximal: &mut Proximal<'_>, objective: f64) -> Result<Option<Iterate>> {
        let next = proximal.propose(&self.schedule)?;
        self.moved = next.matrix.distance(proximal.origin());
        let (required, rounding) = (self.margin * self.moved.powi(2), 1e-14 * objective.abs());
        Ok((next.objective(&self.schedule) <= objective - required + rounding).then_some(next))
    }
}
