//! What a caller can ask of a run, whichever the solver.

use super::{Defaults, Driver, Orders, Problem, Progress, Record};
use crate::Loss;
use mc_linalg::internal::check;
use mc_linalg::{LowRank, Result};
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

type Hook<'a, T> = Box<dyn FnMut(&T) -> ControlFlow<()> + 'a>;
type ProgressHook<'a> = Box<dyn FnMut(&Progress<'_>) -> ControlFlow<()> + 'a>;

pub(super) enum Callback<'a> {
    WithEstimate(ProgressHook<'a>),
    RecordOnly(Hook<'a, Record>),
}

/// Where a run ends. What is not set is the solver's own default, which its documentation gives.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    max_iterations: Option<usize>,
    time_limit: Option<Duration>,
    tolerance: Option<f64>,
    max_rank: Option<usize>,
}

impl Limits {
    /// The solver's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Caps the number of steps. With 0, the start is returned.
    pub fn with_max_iterations(self, steps: usize) -> Self {
        Self { max_iterations: Some(steps), ..self }
    }

    /// Caps the time, which is looked at after each step.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Sets the tolerance of the solver's own stopping rule. It is 0 or more.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Caps the rank of every iterate, and so the memory and the time of a step.
    pub fn with_max_rank(self, rank: usize) -> Self {
        Self { max_rank: Some(rank), ..self }
    }

    /// The cap on steps, if one is set.
    pub fn max_iterations(&self) -> Option<usize> {
        self.max_iterations
    }

    /// The cap on time, if one is set.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// The tolerance, if one is set.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// The cap on the rank, if one is set.
    pub fn max_rank(&self) -> Option<usize> {
        self.max_rank
    }
}

/// The limits, seed, warm start and callback of one run.
///
/// ```
/// use mc_solvers::{Fancl, Limits, Nuclear, Observed, Run, Solver, Status};
/// use std::ops::ControlFlow;
///
/// let observed = Observed::from_triplets((2, 2), [(0, 0, 1.0), (0, 1, 2.0), (1, 0, 3.0)])?;
/// let run = Run::from(Limits::new().with_max_rank(1)).on_step(|progress| match progress.record.iteration {
///     3 => ControlFlow::Break(()),
///     _ => ControlFlow::Continue(()),
/// });
/// let fit = Fancl::new(Nuclear, 0.1).solve_with(&observed, run)?;
/// assert_eq!((fit.status, fit.iterations), (Status::Stopped, 3));
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Default)]
pub struct Run<'a> {
    limits: Limits,
    seed: u64,
    warm_start: Option<&'a LowRank>,
    callback: Option<Callback<'a>>,
}

impl<'a> Run<'a> {
    /// The solver's own limits and start, seed 0, and no callback.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeds whatever the solver draws at random.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts from this matrix, such as the fit at a nearby weight.
    pub fn with_warm_start(self, start: &'a LowRank) -> Self {
        Self { warm_start: Some(start), ..self }
    }

    /// Calls `callback` after each step. It stops the run by returning `Break`.
    pub fn on_step(self, callback: impl FnMut(&Progress<'_>) -> ControlFlow<()> + 'a) -> Self {
        Self { callback: Some(Callback::WithEstimate(Box::new(callback))), ..self }
    }

    /// [`on_step`](Self::on_step) without the estimate, which some solvers then need not form.
    #[doc(hidden)]
    pub fn on_record(self, callback: impl FnMut(&Record) -> ControlFlow<()> + 'a) -> Self {
        Self { callback: Some(Callback::RecordOnly(Box::new(callback))), ..self }
    }

    /// Checks the data and the limits, and starts the clock.
    pub(crate) fn begin<L: Loss>(self, data: &L, defaults: Defaults) -> Result<(Problem<'_, L>, Driver<'a>)> {
        let (orders, driver) = self.begin_at(data.shape(), defaults)?;
        Ok((Problem::new(data, orders)?, driver))
    }

    /// The same for a solver that checks its data itself, which has this shape.
    pub(crate) fn begin_at(self, shape: (usize, usize), defaults: Defaults) -> Result<(Orders<'a>, Driver<'a>)> {
        let (started, Self { limits, seed, warm_start, callback }) = (Instant::now(), self);
        let tolerance = check::at_least("tolerance", limits.tolerance.unwrap_or(defaults.tolerance), 0.0)?;
        if let Some(start) = warm_start {
            check::equal("the warm start's shape", start.shape(), shape)?;
            check::at_least("the warm start's norm", start.norm(), 0.0)?;
        }
        let max_rank = limits.max_rank.unwrap_or(usize::MAX).min(shape.0).min(shape.1);
        let max_iterations = limits.max_iterations.unwrap_or(defaults.max_iterations);
        let driver = Driver { started, max_iterations, time_limit: limits.time_limit, callback };
        Ok((Orders { warm_start, tolerance, max_rank, seed }, driver))
    }
}

impl From<Limits> for Run<'_> {
    fn from(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }
}

impl std::fmt::Debug for Run<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Run").field("limits", &self.limits).field("seed", &self.seed).finish_non_exhaustive()
    }
}
