//! FaNCL and FaNCL-acc: Algorithms 3, 4, 5 and 7 of Yao, Kwok, Wang and Liu.

use crate::driver::{Defaults, InUnits, Iteration, Problem, Step};
use crate::parts::{Continuation, Iterate, Momentum, Proximal};
use crate::{Fit, Loss, Run, Solver, Status, Svd};
use mc_linalg::{LowRank, Result, check};
use mc_prox::SpectralPenalty;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 5000, tolerance: 1e-5 };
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
/// | [`with_svd`](Self::with_svd) | 3 power iterations | |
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
        check::at_least("lambda", self.weight, 0.0)?;
        check::above("tau", self.tau, 1.0)?;
        check::that("decay", self.decay, (0.0..1.0).contains(&self.decay), "0 or more, and below 1")?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;

        let penalty = problem.penalty(&self.penalty);
        let length = 1.0 / (self.tau * data.lipschitz());
        let first_weight = match problem.warm_start.is_none() && self.decay > 0.0 {
            true => penalty.weight_for_cutoff(length * problem.spectral_norm()?, length),
            false => self.weight,
        };
        let mut state = State {
            problem: &problem,
            penalty,
            length,
            margin: (self.tau - 1.0) * data.lipschitz() / 4.0,
            weight: Continuation::new(first_weight, self.weight, self.decay),
            moved: 0.0,
            momentum: self.accelerated.then_some(Momentum::AT_REST),
            proximal: Proximal::new(&problem, self.svd)?,
        };
        driver.drive(&problem, &mut state)
    }
}

struct State<'a, L> {
    problem: &'a Problem<'a, L>,
    penalty: InUnits<'a>,
    length: f64,
    /// The paper's `c1`, which also serves as its `delta / 2`.
    margin: f64,
    weight: Continuation,
    /// How far the last attempt moved from its origin.
    moved: f64,
    momentum: Option<Momentum>,
    proximal: Proximal<'a>,
}

impl<L> State<'_, L> {
    /// One approximate GSVT from the origin, if it lowers `objective` enough: condition (5).
    fn attempt(&mut self, objective: f64) -> Result<Option<Iterate>> {
        let next = self.proximal.propose(self.length, &self.penalty, self.weight.weight())?;
        self.moved = next.matrix.distance(self.proximal.origin());
        let required = self.margin * self.moved.powi(2);
        let rounding = 1e-14 * objective.abs();
        Ok((next.objective(&self.penalty, self.weight.weight()) <= objective - required + rounding).then_some(next))
    }

    /// Steps 4 to 8 of Algorithm 5.
    fn accelerated_step(&mut self, objective: f64) -> Result<Option<Iterate>> {
        self.proximal.look_ahead(self.momentum.as_mut().map_or(0.0, Momentum::advance));
        if !self.proximal.looking_ahead() {
            return Ok(None);
        }
        let next = self.attempt(objective)?;
        if next.is_none() {
            self.momentum = Some(Momentum::AT_REST);
            self.proximal.fall_back();
        }
        Ok(next)
    }

    /// Algorithm 3.
    fn inexact_step(&mut self, objective: f64) -> Result<Option<Iterate>> {
        (0..MAX_ROUNDS).find_map(|_| self.attempt(objective).transpose()).transpose()
    }
}

impl<L: Loss> Iteration for State<'_, L> {
    fn step(&mut self) -> Result<Step> {
        // An iterate that lags behind the weight leaves a residual whose sampling noise passes the threshold, and a
        // nonconvex penalty never lets go of such false directions.
        let lagging = self.moved > self.penalty.cutoff(usize::MAX, self.weight.weight(), self.length);
        let weight = if lagging { self.weight.weight() } else { self.weight.advance() };
        let before = self.proximal.current.objective(&self.penalty, weight);
        let next = match self.accelerated_step(before)? {
            None => self.inexact_step(before)?,
            next => next,
        };

        let stuck = next.is_none();
        let step = match next {
            Some(next) => self.proximal.accept(next),
            None => self.proximal.stay(),
        };
        let objective = self.proximal.current.objective(&self.penalty, weight);
        let end = match self.weight.arrived() {
            true if stuck && !self.problem.negligible(step.loss) => Some(Status::Stalled),
            true if self.problem.settled(before, objective) && !self.proximal.subspace.incomplete() => {
                Some(Status::Converged)
            }
            _ => None,
        };
        Ok(Step { objective, weight: Some(weight), end, ..step })
    }

    fn estimate(&self) -> &LowRank {
        &self.proximal.current.matrix
    }
}
