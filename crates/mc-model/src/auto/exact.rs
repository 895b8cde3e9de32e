//! Looking for a low-rank matrix that meets every entry, without making noisy data pay much for the attempt.

use crate::fitting::{EXACT, Job, Outcome};
use crate::learned::Learned;
use crate::scaling::Transform;
use crate::tuning::Choice;
use crate::{Parameters, Scaling, SolverKind, Stage, Warning};
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, Result, degrees_of_freedom, max_recoverable_rank};
use mc_solvers::{Als, Fit, GaussNewton, Ifbmc, Solver};

/// Up to this many entries, a search costs too little to be worth avoiding.
const SMALL: usize = 2000;
/// IFBMC is tried while the entries times the highest rank that they determine stay under this.
const CONTINUATION_WORK: usize = 5_000_000;
/// Columns whose sizes differ more than this are scaled, or the small ones would pass for rounding error.
const UNEVEN: f64 = 1000.0;

pub(super) enum Attempt {
    Exact(Box<Outcome>),
    /// With the rank of a fit that left only a little noise, if there was one.
    Failed(Option<usize>),
}

pub(super) fn attempt(job: &mut Job<'_>) -> Result<Attempt> {
    let (observed, settings) = (job.observed, job.settings);
    let is_ratings = job.levels.is_some_and(|levels| levels.are_ratings())
        && observed.len() > SMALL
        && settings.given.rank.is_none();
    let apart = !job.is_raw()
        && job.blocks.warnings(observed).iter().any(|warning| matches!(warning, Warning::Disconnected(_)));
    if is_ratings || apart {
        return Ok(Attempt::Failed(None));
    }
    let target = Target::new(job)?;
    let (entries, rank, limits) = (&target.entries, settings.given.rank, settings.given.limit(settings.limits));
    let mut run = |solver: &dyn Solver, start: Option<&LowRank>| {
        job.watch.run(Stage::Tuning, limits, start, |run| solver.solve_with(entries, run))
    };
    let room = |rank: usize| entries.len() as f64 / degrees_of_freedom(entries.shape(), rank).max(1) as f64;

    // With plenty of entries, alternating least squares gets there first.
    let mut fit = run(&rank.into_iter().fold(Als::new(), Als::with_rank), None)?;
    let mut solver = SolverKind::Als;

    // Rounded measurements are not exact, so only data with all its digits is worth a harder search.
    let unrounded = has_all_digits(observed);
    let promising = entries.len() <= SMALL || unrounded;
    let settled = |fit: &Fit| {
        target.misfit(fit)
            <= settings.limits.tolerance().unwrap_or(0.0).max(if room(fit.matrix.rank()) > 2.2 { 3e-7 } else { 1e-9 })
    };
    if !settled(&fit) && (promising || target.misfit(&fit) < NEAR) {
        let start = Some(&fit.matrix).filter(|start| room(start.rank()) > 3.0 || target.misfit(&fit) < EXACT);
        (solver, fit) = (SolverKind::GaussNewton, run(&GaussNewton::new(), start)?);
    }

    // At the very limit of what a small dense matrix determines, only a slow continuation finds the way.
    let affordable = entries.len() * max_recoverable_rank(entries.shape(), entries.len()) <= CONTINUATION_WORK;
    if !target.accepts(&fit) && unrounded && affordable && room(fit.matrix.rank()) < 2.0 {
        let slow = run(&Ifbmc::new(), None)?;
        if target.misfit(&slow) < NEAR && room(slow.matrix.rank()) > 1.0 {
            (solver, fit) =
                (SolverKind::Ifbmc, run(&GaussNewton::new().with_rank(slow.matrix.rank()), Some(&slow.matrix))?);
        }
    }

    if !target.accepts(&fit) {
        return Ok(Attempt::Failed(Some(fit.matrix.rank()).filter(|&rank| rank > 0 && room(rank) > 1.5)));
    }
    let (rank, count) = (fit.matrix.rank(), entries.len());
    let freedom = degrees_of_freedom(entries.shape(), rank);
    let reason =
        Some(format!("The values are exactly of rank {rank}: {freedom} degrees of freedom meet all {count} of them."));
    let (choice, learned) =
        (Choice::of(Parameters { rank: settings.given.rank, ..Parameters::default() }), Learned::of_fit(fit, entries));
    Ok(Attempt::Exact(Box::new(Outcome {
        solver,
        reason,
        choice,
        scaling: target.scaling,
        transform: target.transform,
        learned,
        bounds: job.exact_bounds(),
    })))
}

/// A misfit under this may yet become exact.
const NEAR: f64 = 1e-3;

/// The entries to meet. They are not centred, which would raise their rank.
struct Target {
    entries: Observed,
    transform: Transform,
    scaling: Scaling,
    /// The entries' spread about their columns' means, as a share of their size. A large offset is easily met.
    variation: f64,
    tolerance: f64,
}

impl Target {
    fn new(job: &Job<'_>) -> Result<Self> {
        let (observed, stats) = (job.observed, &job.stats[..]);
        let sizes: Vec<f64> = stats.iter().map(|column| column.deviation.hypot(column.mean)).collect();
        let measured =
            || sizes.iter().zip(stats).filter(|(size, column)| **size > 0.0 && column.count > 0).map(|(size, _)| *size);
        let (least, most) = (measured().fold(f64::INFINITY, f64::min), measured().fold(0.0, f64::max));
        let mut transform = Transform::uniform(observed.shape(), 0.0, 1.0);
        let mut scaling = Scaling::Raw;
        if !job.is_raw() {
            transform.mean = crate::scaling::overall_mean(stats);
            if most > UNEVEN * least {
                (transform.column_scales, scaling) = (sizes.clone(), Scaling::Columns);
            }
        }
        if scaling == Scaling::Raw && most > 0.0 && !(1e-20..1e20).contains(&most) {
            transform.column_scales.fill(vector::power_of_two(most));
        }
        let entries = match transform.column_scales.iter().all(|&scale| scale == 1.0) {
            true => observed.clone(),
            false => transform.apply(observed)?,
        };

        let total = |part: &dyn Fn(usize) -> f64| {
            let weighted = |column: usize| {
                (stats[column].count as f64).sqrt() * part(column)
                    / transform.column_scales[column].max(f64::MIN_POSITIVE)
            };
            vector::norm(&(0..stats.len()).map(weighted).collect::<Vec<_>>())
        };
        let variation = Some(total(&|column| stats[column].deviation) / total(&|column| sizes[column]))
            .filter(|&share| share > 0.0 && !job.is_raw());
        let tolerance = job.settings.limits.tolerance().unwrap_or(0.0);
        Ok(Self { entries, transform, scaling, variation: variation.unwrap_or(1.0), tolerance })
    }

    fn misfit(&self, fit: &Fit) -> f64 {
        fit.history.last().map_or(f64::INFINITY, |last| last.relative_residual / self.variation)
    }

    fn accepts(&self, fit: &Fit) -> bool {
        let (freedom, entries) = (degrees_of_freedom(self.entries.shape(), fit.matrix.rank()), self.entries.len());
        // With few entries to spare, a wrong matrix can come near them all, so the test is stricter.
        let allowed = if 3 * freedom < 2 * entries { EXACT } else { 1e-3 * EXACT };
        freedom < entries && self.misfit(fit) <= allowed.max(self.tolerance / self.variation)
    }
}

/// Whether most values have more than five significant digits.
fn has_all_digits(observed: &Observed) -> bool {
    let sample = observed.values().iter().step_by(observed.len().div_ceil(100)).filter(|&&value| value != 0.0);
    let is_short =
        |value: f64| format!("{value:.4e}").parse().is_ok_and(|short: f64| (short - value).abs() <= 1e-7 * value.abs());
    sample.map(|&value| if is_short(value) { -1 } else { 1 }).sum::<i32>() > 0
}
