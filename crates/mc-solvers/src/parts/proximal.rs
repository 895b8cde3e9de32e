//! The proximal gradient step, in factored form.

use super::{Continuation, Subspace, Svd};
use crate::Loss;
use crate::driver::{DIVERGED, Estimate, Problem, Step};
use mc_linalg::internal::vector;
use mc_linalg::{Combination, LowRank, PlusLowRank, Result};
use mc_prox::SpectralPenalty;

/// A matrix with what the loss makes of it.
pub(crate) struct Iterate {
    pub(crate) matrix: LowRank,
    pub(crate) residual: Vec<f64>,
    pub(crate) loss: f64,
}

impl Iterate {
    pub(crate) fn new(data: &dyn Loss, matrix: LowRank) -> Result<Self> {
        Self::reusing(Vec::new(), data, matrix)
    }

    fn reusing(spent: Vec<f64>, data: &dyn Loss, matrix: LowRank) -> Result<Self> {
        let residual = data.residual_in(&matrix, spent);
        let loss = data.value(&residual);
        if loss.is_finite() { Ok(Self { matrix, residual, loss }) } else { Err(DIVERGED) }
    }

    pub(crate) fn objective(&self, schedule: &Continuation<'_>) -> f64 {
        self.loss + schedule.penalty.total(self.matrix.singular_values(), schedule.weight())
    }
}

/// The last two iterates, and the point from which the next step is taken: the *origin*.
pub(crate) struct Proximal<'a> {
    data: &'a dyn Loss,
    pub(crate) subspace: Subspace,
    pub(crate) current: Iterate,
    previous: LowRank,
    /// The residual of the previous iterate, until `look_ahead` turns it into that of the origin.
    spare_residual: Vec<f64>,
    /// A residual that is no longer needed, kept for its memory.
    spent: Vec<f64>,
    momentum: f64,
}

impl<'a> Proximal<'a> {
    pub(crate) fn new<L: Loss>(problem: &'a Problem<'_, L>, method: Svd) -> Result<Self> {
        Self::on(problem.data(), problem, method)
    }

    /// Steps on a loss that is derived from the problem's own.
    pub(crate) fn on<L: Loss>(data: &'a dyn Loss, problem: &Problem<'_, L>, method: Svd) -> Result<Self> {
        Ok(Self {
            data,
            subspace: Subspace::new(problem, method)?,
            current: Iterate::new(data, problem.start())?,
            previous: LowRank::zeros(problem.data().shape()),
            spare_residual: Vec::new(),
            spent: Vec::new(),
            momentum: 0.0,
        })
    }

    /// Moves the origin to `current + momentum * (current - previous)`. Call it at most once between accepted steps.
    pub(crate) fn look_ahead(&mut self, momentum: f64) {
        debug_assert_eq!(self.momentum, 0.0);
        if momentum != 0.0 && !self.spare_residual.is_empty() {
            vector::blend(-momentum, &mut self.spare_residual, 1.0 + momentum, &self.current.residual);
            self.momentum = momentum;
        }
    }

    /// Moves the origin back to the current iterate.
    pub(crate) fn fall_back(&mut self) {
        self.momentum = 0.0;
        self.spent = std::mem::take(&mut self.spare_residual);
    }

    pub(crate) fn looking_ahead(&self) -> bool {
        self.momentum != 0.0
    }

    pub(crate) fn origin(&self) -> Combination<'_> {
        Combination::extrapolate(&self.current.matrix, &self.previous, self.momentum)
    }

    /// A gradient step of this `length` from the origin, whose singular values `shrink` then changes.
    pub(crate) fn propose_with(&mut self, length: f64, shrink: impl FnMut(&mut [f64])) -> Result<Iterate> {
        let residual = if self.looking_ahead() { &self.spare_residual } else { &self.current.residual };
        let descent = self.data.negative_gradient(residual);
        let origin = Combination::extrapolate(&self.current.matrix, &self.previous, self.momentum);
        let next = self.subspace.threshold(&PlusLowRank::new(origin, length, &*descent), shrink)?;
        Iterate::reusing(std::mem::take(&mut self.spent), self.data, next)
    }

    /// A gradient step from the origin, then the penalty's prox.
    pub(crate) fn propose(&mut self, schedule: &Continuation<'_>) -> Result<Iterate> {
        self.propose_with(schedule.length, |spectrum| {
            schedule.penalty.shrink(spectrum, schedule.weight(), schedule.length)
        })
    }

    /// The least `mu` for which the loss's quadratic bound at the origin holds at `next`, if the loss is squared error.
    pub(crate) fn curvature(&self, next: &Iterate) -> f64 {
        let residual = if self.looking_ahead() { &self.spare_residual } else { &self.current.residual };
        let moved = next.matrix.distance(self.origin());
        if moved == 0.0 { 0.0 } else { (vector::distance(residual, &next.residual) / moved).powi(2) }
    }

    /// How far the last step moved, as a share of where it arrived.
    pub(crate) fn relative_change(&self) -> f64 {
        let moved = self.current.matrix.distance(&self.previous);
        if moved == 0.0 { 0.0 } else { moved / self.current.matrix.norm().max(self.previous.norm()) }
    }

    /// Recomputes the current loss, after the loss function has changed.
    pub(crate) fn reassess(&mut self) {
        self.current.loss = self.data.value(&self.current.residual);
    }

    /// Makes `next` the current iterate and the origin. The report's objective is the loss, until the caller sets it.
    pub(crate) fn accept(&mut self, next: Iterate) -> Step {
        let momentum = std::mem::take(&mut self.momentum);
        let left = std::mem::replace(&mut self.current, next);
        (self.previous, self.spent) = (left.matrix, std::mem::replace(&mut self.spare_residual, left.residual));
        Step { momentum, ..self.stay() }
    }

    /// The report of a step that keeps the current iterate.
    pub(crate) fn stay(&self) -> Step {
        Step { objective: self.current.loss, loss: self.current.loss, width: self.subspace.width(), ..Step::default() }
    }
}

impl Estimate for Proximal<'_> {
    fn estimate(&self) -> &LowRank {
        &self.current.matrix
    }
}

impl Estimate for Iterate {
    fn estimate(&self) -> &LowRank {
        &self.matrix
    }
}
