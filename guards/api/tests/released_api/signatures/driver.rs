//! What the solvers of `mc-solvers` share: the run, its result, and the losses.

use super::{AutoTraits, Serde};
use mc_linalg::{LowRank, MatRef, Observed, Operator, Result};
use mc_solvers::{Fit, Huber, Limits, Loss, Measurements, Progress, Record, Run, Solver, Status, Svd, Weighted};
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::time::Duration;

fn fit() {
    implements!(Fit: AutoTraits + Debug + Clone);
    let _: fn(Fit) -> LowRank = |it| it.matrix;
    let _: fn(Fit) -> Status = |it| it.status;
    let _: fn(Fit) -> usize = |it| it.iterations;
    let _: fn(Fit) -> Vec<Record> = |it| it.history;
}

fn limits() {
    implements!(Limits: AutoTraits + Debug + Clone + Copy + PartialEq + Default + Serde);
    let _: fn() -> Limits = Limits::new;
    let _: fn(Limits, usize) -> Limits = Limits::with_max_iterations;
    let _: fn(Limits, Duration) -> Limits = Limits::with_time_limit;
    let _: fn(Limits, f64) -> Limits = Limits::with_tolerance;
    let _: fn(Limits, usize) -> Limits = Limits::with_max_rank;
    let _: fn(&Limits) -> Option<usize> = Limits::max_iterations;
    let _: fn(&Limits) -> Option<Duration> = Limits::time_limit;
    let _: fn(&Limits) -> Option<f64> = Limits::tolerance;
    let _: fn(&Limits) -> Option<usize> = Limits::max_rank;
}

fn progress<'a>() {
    implements!(Progress<'a>: AutoTraits + Debug + Clone + Copy);
    let _: fn(Progress<'a>) -> Record = |it| it.record;
    let _: fn(Progress<'a>) -> &'a LowRank = |it| it.matrix;
}

fn record() {
    implements!(Record: AutoTraits + Debug + Clone + Copy + PartialEq + Serde);
    let _: fn(Record) -> usize = |it| it.iteration;
    let _: fn(Record) -> f64 = |it| it.seconds;
    let _: fn(Record) -> f64 = |it| it.objective;
    let _: fn(Record) -> f64 = |it| it.relative_residual;
    let _: fn(Record) -> usize = |it| it.rank;
    let _: fn(Record) -> usize = |it| it.width;
    let _: fn(Record) -> Option<f64> = |it| it.weight;
    let _: fn(Record) -> f64 = |it| it.momentum;
}

fn run<'a>() {
    implements!(Run<'a>: Unpin + Default + Debug);
    let _: fn() -> Run<'a> = Run::new;
    let _: fn(Run<'a>, u64) -> Run<'a> = Run::with_seed;
    let _: fn(Run<'a>, &'a LowRank) -> Run<'a> = Run::with_warm_start;
    let _: fn(Limits) -> Run<'a> = From::from;
    fn on_step<'a>(it: Run<'a>, callback: impl FnMut(&Progress<'_>) -> ControlFlow<()> + 'a) -> Run<'a> {
        Run::on_step(it, callback)
    }
}

fn solver() {
    struct Own;
    impl Solver for Own {
        fn solve_with(&self, _: &Observed, _: Run<'_>) -> Result<Fit> {
            Err(mc_linalg::Error::NoEntries)
        }
    }
    let _: fn(&Own, &Observed) -> Result<Fit> = Solver::solve;
    implements!(dyn Solver: Solver);
}

fn status() {
    implements!(Status: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Display + Serde);
    let _: [Status; 6] = [
        Status::Converged,
        Status::IterationLimit,
        Status::TimeLimit,
        Status::Stalled,
        Status::Stopped,
        Status::Diverged,
    ];
    let _: fn(Status) -> bool = Status::converged;
}

fn huber() {
    implements!(Huber: AutoTraits + Debug + Clone + PartialEq + Loss);
    let _: fn(Observed, f64) -> Result<Huber> = Huber::new;
}

fn loss() {
    struct Own;
    impl Loss for Own {
        fn shape(&self) -> (usize, usize) {
            (1, 1)
        }
        fn residual(&self, _: &LowRank) -> Vec<f64> {
            vec![0.0]
        }
        fn value(&self, _: &[f64]) -> f64 {
            0.0
        }
        fn negative_gradient<'a>(&'a self, _: &'a [f64]) -> Box<dyn Operator + 'a> {
            Box::new(LowRank::zeros((1, 1)))
        }
        fn lipschitz(&self) -> f64 {
            1.0
        }
    }
    let _: fn(&Own) -> Cow<'_, [f64]> = Loss::data;
    let _: fn(&Own, &LowRank, Vec<f64>) -> Vec<f64> = Loss::residual_in;
    let _: fn(&Own, f64) -> Option<Own> = Loss::in_units;
    implements!(dyn Loss: Loss + Sync);
    implements!(Observed: Loss);
}

fn measurements() {
    implements!(Measurements: AutoTraits + Debug + Clone + Loss);
    let _: fn(Measurements, MatRef<'_, f64>) -> Result<Measurements> = Measurements::of;
    let _: fn(&Measurements) -> Result<Measurements> = Measurements::orthonormalised;
    fn new(
        shape: (usize, usize),
        values: Vec<f64>,
        probe: impl FnMut(usize, usize, usize) -> f64,
    ) -> Result<Measurements> {
        Measurements::new(shape, values, probe)
    }
}

fn weighted() {
    implements!(Weighted: AutoTraits + Debug + Clone + PartialEq + Loss);
    fn new(observed: Observed, weight: impl FnMut(usize, usize) -> f64) -> Result<Weighted> {
        Weighted::new(observed, weight)
    }
}

fn svd() {
    implements!(Svd: AutoTraits + Debug + Clone + Copy + PartialEq + Eq + Serde);
    let _: [Svd; 2] = [Svd::Lanczos, Svd::Full];
    let _: fn(usize) -> Svd = Svd::Power;
}
