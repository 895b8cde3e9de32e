//! The limits on the members' sweeps, and the record of them.

use crate::watch::{Stage, Watch};
use mc_solvers::{Limits, Record, Status};
use std::time::Instant;

/// One stage of a blend's fit.
pub(crate) struct Clock<'w, 'c> {
    pub(super) watch: &'w mut Watch<'c>,
    pub(super) stage: Stage,
    pub(super) limits: Limits,
    pub(super) history: Vec<Record>,
    started: Instant,
    /// Whether the cap on steps has cut any member short.
    is_capped: bool,
}

impl<'w, 'c> Clock<'w, 'c> {
    pub(crate) fn new(watch: &'w mut Watch<'c>, stage: Stage, limits: Limits) -> Self {
        Self { watch, stage, limits, history: Vec::new(), started: Instant::now(), is_capped: false }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.watch.interruption(self.stage).is_some()
    }

    /// Whether a member that has made this many sweeps, and wants another, may have it.
    pub(super) fn allows_more_than(&mut self, sweeps: usize) -> bool {
        let is_capped = self.limits.max_iterations().is_some_and(|most| sweeps >= most);
        self.is_capped |= is_capped;
        !is_capped && !self.is_interrupted()
    }

    /// Notes a sweep over this many columns, which `moved` the fills by this share of their spread.
    pub(super) fn tick(&mut self, moved: f64, width: usize) {
        let seconds = self.started.elapsed().as_secs_f64();
        self.history.push(Record::of_move(self.history.len() + 1, seconds, moved, width));
        self.watch.step(self.stage, width);
    }

    /// How the stage ended.
    pub(super) fn status(&self) -> Status {
        let by_itself = if self.is_capped { Status::IterationLimit } else { Status::Converged };
        self.watch.interruption(self.stage).unwrap_or(by_itself)
    }
}
