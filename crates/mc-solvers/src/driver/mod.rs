//! The one loop that every solver runs in: its caps, its callback, its history and its status.

mod outcome;
mod problem;
mod run;

pub use outcome::{Fit, Progress, Record, Status};
pub(crate) use problem::{Defaults, InUnits, Orders, Problem, Units};
pub use run::{Limits, Run};

use mc_linalg::{Error, LowRank, Observed, Result};
use run::Callback;
use std::borrow::Cow;
use std::time::{Duration, Instant};

/// An algorithm with its settings, which fits a low-rank matrix to data of type `D`.
pub trait Solver<D = Observed> {
    /// Runs with the given limits, warm start and callback.
    fn solve_with(&self, data: &D, run: Run<'_>) -> Result<Fit>;

    /// Runs from the solver's own start, with its own limits.
    fn solve(&self, data: &D) -> Result<Fit> {
        self.solve_with(data, Run::new())
    }
}

/// The state of a solver under way, in the units of its [`Problem`].
pub(crate) trait Estimate {
    fn estimate(&self) -> &LowRank;

    /// A solver that forms its estimate only when asked knows this without it.
    fn rank(&self) -> usize {
        self.estimate().rank()
    }
}

pub(crate) const DIVERGED: Error = Error::Factorisation("a step");

/// What a solver reports of one step. The fields are those of [`Record`].
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Step {
    pub(crate) objective: f64,
    pub(crate) loss: f64,
    pub(crate) weight: Option<f64>,
    pub(crate) momentum: f64,
    pub(crate) width: usize,
    /// Why the run should end here, if it should.
    pub(crate) end: Option<Status>,
}

/// What is left of a [`Run`] once its [`Problem`] has been set up.
pub(crate) struct Driver<'a> {
    started: Instant,
    max_iterations: usize,
    time_limit: Option<Duration>,
    callback: Option<Callback<'a>>,
}

impl Driver<'_> {
    /// Calls `step` until something ends the run. A step that meets a number that is not finite leaves the estimate
    /// as it was, and returns [`DIVERGED`] or any other failed factorisation.
    pub(crate) fn drive<S: Estimate>(
        mut self,
        units: impl Into<Units>,
        mut state: S,
        mut step: impl FnMut(&mut S) -> Result<Step>,
    ) -> Result<Fit> {
        let (units, mut history) = (units.into(), Vec::new());
        let status = loop {
            if history.len() >= self.max_iterations {
                break Status::IterationLimit;
            }
            if !history.is_empty() && self.time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
                break Status::TimeLimit;
            }
            let step = match step(&mut state) {
                Err(Error::Factorisation(_)) => break Status::Diverged,
                step => step?,
            };
            let record = Record {
                iteration: history.len() + 1,
                seconds: self.started.elapsed().as_secs_f64(),
                objective: step.objective * units.unit * units.unit,
                relative_residual: units.relative_residual(step.loss),
                rank: state.rank(),
                width: step.width,
                weight: step.weight,
                momentum: step.momentum,
            };
            history.push(record);
            let stop = match &mut self.callback {
                Some(Callback::WithEstimate(callback)) => {
                    callback(&Progress { record, matrix: &in_callers_units(state.estimate(), units.unit) }).is_break()
                }
                Some(Callback::RecordOnly(callback)) => callback(&record).is_break(),
                None => false,
            };
            if let Some(status) = step.end.or(stop.then_some(Status::Stopped)) {
                break status;
            }
        };
        let matrix = in_callers_units(state.estimate(), units.unit).into_owned();
        let status = if matrix.norm().is_finite() { status } else { Status::Diverged };
        Ok(Fit { matrix, status, iterations: history.len(), history })
    }
}

fn in_callers_units(matrix: &LowRank, unit: f64) -> Cow<'_, LowRank> {
    if unit == 1.0 { Cow::Borrowed(matrix) } else { Cow::Owned(matrix.scaled(unit)) }
}

impl Estimate for LowRank {
    fn estimate(&self) -> &LowRank {
        self
    }
}
