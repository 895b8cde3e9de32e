//! Proximal gradient descent at a fixed step length: the loop that many of the algorithms are a configuration of.

use super::{Continuation, Momentum, Proximal};
use crate::driver::{Problem, Step};
use crate::{Loss, Status};
use mc_linalg::Result;

/// Which relative change must fall under the tolerance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Objective,
    Matrix,
    Either,
}

pub(crate) struct Descent<'a> {
    schedule: Continuation<'a>,
    momentum: Momentum,
    /// Whether a step that raises the objective is retaken without momentum.
    guarded: bool,
    stop: Stop,
    moved: f64,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(schedule: Continuation<'a>, stop: Stop) -> Self {
        Self { schedule, momentum: Momentum::None, guarded: false, stop, moved: 0.0 }
    }

    pub(crate) fn with_momentum(self, momentum: Momentum) -> Self {
        Self { momentum, ..self }
    }

    pub(crate) fn guarded(self) -> Self {
        Self { guarded: true, ..self }
    }

    pub(crate) fn step<L: Loss>(&mut self, problem: &Problem<'_, L>, proximal: &mut Proximal<'_>) -> Result<Step> {
        self.schedule.advance(self.moved);
        let schedule = &self.schedule;
        let before = proximal.current.objective(schedule);
        proximal.look_ahead(self.momentum.advance());
        let mut next = proximal.propose(schedule)?;
        if self.guarded && proximal.looking_ahead() && next.objective(schedule) > before {
            self.momentum.restart();
            proximal.fall_back();
            next = proximal.propose(schedule)?;
        }
        if !schedule.arrived() {
            self.moved = next.matrix.distance(proximal.origin());
        }

        let objective = next.objective(schedule);
        let step = proximal.accept(next);
        let settled = (self.stop != Stop::Matrix && problem.settled(before, objective))
            || (self.stop != Stop::Objective && proximal.relative_change() <= problem.tolerance);
        let end = (schedule.arrived() && settled && !proximal.subspace.incomplete()).then_some(Status::Converged);
        Ok(Step { objective, weight: Some(schedule.weight()), end, ..step })
    }
}
