//! Running one solver on one problem, while watching it.

use super::context::Context;
use super::table::Cell;
use super::verdict::{Figures, Metric};
use crate::Result;
use mc_eval::{Problem, Synthetic, relative_error};
use mc_solvers::{Fit, Limits, LowRank, Progress, Run, Solver, Status};
use std::ops::ControlFlow;
use std::time::Instant;

/// A finished run. Its seconds, and those of its history, leave out the time spent watching it.
pub(super) struct Trial {
    pub(super) fit: Fit,
    pub(super) seconds: f64,
    /// What the watcher measured after each step.
    pub(super) curve: Vec<f64>,
}

impl Trial {
    pub(super) fn plain(limits: Limits, solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>) -> Result<Self> {
        Self::watched(limits, solve, |_| f64::NAN, f64::NEG_INFINITY)
    }

    /// Stops the run once `measure` gives less than `enough`.
    pub(super) fn watched(
        limits: Limits,
        solve: impl FnOnce(Run<'_>) -> mc_solvers::Result<Fit>,
        mut measure: impl FnMut(&Progress<'_>) -> f64,
        enough: f64,
    ) -> Result<Self> {
        let (mut curve, mut watching, mut watched_before) = (Vec::new(), 0.0, Vec::new());
        let started = Instant::now();
        let mut fit = solve(Run::from(limits).on_step(|progress| {
            let (paused, figure) = (Instant::now(), measure(progress));
            curve.push(figure);
            watched_before.push(watching);
            watching += paused.elapsed().as_secs_f64();
            if figure < enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }))?;
        let seconds = started.elapsed().as_secs_f64() - watching;
        fit.history.iter_mut().zip(watched_before).for_each(|(record, watching)| record.seconds -= watching);
        Ok(Self { fit, seconds, curve })
    }

    /// A run whose curve is its error against the true matrix, and which stops once that is under `enough`.
    pub(super) fn against_truth(limits: Limits, solver: &dyn Solver, problem: &Problem, enough: f64) -> Result<Self> {
        let error = |progress: &Progress<'_>| relative_error(progress.matrix, &problem.truth).unwrap_or(f64::NAN);
        Self::watched(limits, |run| solver.solve_with(&problem.observed, run), error, enough)
    }

    /// The run's steps and seconds with these other figures, unless it ran out of time.
    pub(super) fn cell(&self, others: impl Into<Figures>) -> Cell {
        if self.fit.status == Status::TimeLimit {
            return Cell::skipped("out of time");
        }
        let mut figures = others.into();
        figures.extend([(Metric::Iterations, self.fit.iterations as f64), (Metric::Seconds, self.seconds)]);
        Cell::Measured(figures)
    }

    /// [`cell`](Self::cell), with the rank and the error against `truth`.
    pub(super) fn recovery(&self, truth: &LowRank) -> Result<Cell> {
        Ok(self.cell([
            (Metric::Error, relative_error(&self.fit.matrix, truth)?),
            (Metric::Rank, self.fit.matrix.rank() as f64),
        ]))
    }

    pub(super) fn by_step(&self) -> impl Iterator<Item = (f64, f64)> {
        self.curve.iter().zip(1..).map(|(&figure, step)| (f64::from(step), figure))
    }

    pub(super) fn by_time(&self) -> impl Iterator<Item = (f64, f64)> {
        self.fit.history.iter().zip(&self.curve).map(|(record, &figure)| (record.seconds, figure))
    }
}

/// A square product of Gaussian factors, without noise.
#[derive(Debug, Clone, Copy)]
pub(super) struct Square {
    pub(super) size: usize,
    pub(super) rank: usize,
    pub(super) density: f64,
}

impl Square {
    pub(super) fn new(context: &Context, size: usize, rank: usize, density: f64) -> Self {
        context.pick(
            Self { size: 24, rank: rank.min(2), density: density.max(0.6) },
            Self { size, rank, density },
            Self { size, rank, density },
        )
    }

    pub(super) fn recipe(self) -> Synthetic {
        Synthetic::new((self.size, self.size), self.rank).with_density(self.density)
    }

    /// The mean of `run` over a problem for each seed.
    pub(super) fn mean(self, seeds: &[u64], run: impl Fn(&Problem) -> Result<Cell>) -> Result<Cell> {
        Cell::mean(seeds.iter().map(|&seed| run(&self.recipe().generate(seed)?)))
    }
}

impl std::fmt::Display for Square {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "n = {}, rank {}, {:.0}% seen", self.size, self.rank, 100.0 * self.density)
    }
}
