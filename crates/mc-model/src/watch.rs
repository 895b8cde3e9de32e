//! The clock and the caller's callback, shared by all the runs of one fit.

use mc_linalg::{LowRank, Result};
use mc_solvers::{Fit, Limits, Run, Status};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The share of a time limit after which tuning makes way for the final fit.
const TUNING_SHARE: f64 = 0.6;

/// What a fit is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Trying candidates on held-out entries.
    Tuning,
    /// Fitting all the entries.
    Fitting,
}

/// What a callback sees after each step of a solver.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Event {
    /// What the step was for.
    pub stage: Stage,
    /// Steps so far, in all runs.
    pub steps: usize,
    /// The rank after the step.
    pub rank: usize,
}

/// The caller's callback, which ends the fit by returning `Break`.
pub(crate) type Callback<'a> = &'a mut dyn FnMut(&Event) -> ControlFlow<()>;

/// Starts each run of a solver, and remembers whether the time is up or the caller has said stop.
pub(crate) struct Watch<'a> {
    started: Instant,
    time_limit: Option<Duration>,
    seed: u64,
    callback: Callback<'a>,
    steps: usize,
    stopped: bool,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(limits: &Limits, seed: u64, callback: Callback<'a>) -> Self {
        Self { started: Instant::now(), time_limit: limits.time_limit(), seed, callback, steps: 0, stopped: false }
    }

    fn time_left(&self, stage: Stage) -> Option<Duration> {
        let limit = self.time_limit?;
        let allowed = if stage == Stage::Tuning { limit.mul_f64(TUNING_SHARE) } else { limit };
        Some(allowed.saturating_sub(self.started.elapsed()))
    }

    /// Why no more should be started in this stage, if that is so.
    pub(crate) fn interruption(&self, stage: Stage) -> Option<Status> {
        if self.stopped {
            Some(Status::Stopped)
        } else if self.time_left(stage) == Some(Duration::ZERO) {
            Some(Status::TimeLimit)
        } else {
            None
        }
    }

    /// Reports a step that was taken outside any run.
    pub(crate) fn step(&mut self, stage: Stage, rank: usize) {
        self.steps += 1;
        if (self.callback)(&Event { stage, steps: self.steps, rank }).is_break() {
            self.stopped = true;
        }
    }

    /// Reports a step of a fit that is part of this one, and tells that fit whether the caller has said stop.
    pub(crate) fn relay(&mut self, stage: Stage, rank: usize) -> ControlFlow<()> {
        self.step(stage, rank);
        if self.stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Calls `solve` with a run that keeps to the clock and reports to the callback.
    pub(crate) fn run<T>(
        &mut self,
        stage: Stage,
        limits: Limits,
        start: Option<&LowRank>,
        solve: impl FnOnce(Run<'_>) -> Result<T>,
    ) -> Result<T> {
        let limits = self.time_left(stage).map_or(limits, |left| limits.with_time_limit(left));
        let run = Run::from(limits).with_seed(self.seed).on_record(|record| self.relay(stage, record.rank));
        solve(match start {
            Some(start) => run.with_warm_start(start),
            None => run,
        })
    }
}

/// Whether the clock or the callback ended this run.
pub(crate) fn interrupted(fit: &Fit) -> bool {
    matches!(fit.status, Status::TimeLimit | Status::Stopped)
}
