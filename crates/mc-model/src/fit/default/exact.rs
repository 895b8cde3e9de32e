//! The candidate for data without noise: a low-rank matrix that meets every entry, with fewer degrees of freedom than
//! there are entries. The search goes from cheap solvers to dear ones, so that noisy data pays little for it.
//!
//! A rank's *oversampling* is the number of entries for each of its degrees of freedom.

use super::candidate::{Attempt, Candidate, Cost, Method};
use super::exact_target::Target;
use crate::fit::factorization::Factorization;
use crate::fit::noise::EXACT;
use crate::fit::solution::{Selection, Solution};
use crate::fit::training::Training;
use crate::levels::Levels;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::{SolverKind, told};
use crate::watch::Stage;
use mc_linalg::{LowRank, Observed, Result, degrees_of_freedom, max_recoverable_rank};
use mc_solvers::{Als, Fit, GaussNewton, Ifbmc, Solver};

/// Only its last resort costs more than a sweep over the entries, and that has a budget of its own.
pub(super) const CANDIDATE: Candidate =
    Candidate { applies, cost: |_| Cost::Linear, method: Method::Conclusive(attempt) };

/// Up to this many entries, a search costs too little to be worth avoiding.
const SMALL: usize = 2000;
/// A misfit under this may yet become exact.
const NEAR: f64 = 1e-3;
/// Above this oversampling, a fit is nearly as good in the gaps as at the entries.
const AMPLE_OVERSAMPLING: f64 = 2.2;
/// With ample entries, a misfit this small is not worth polishing.
const SETTLED_IF_AMPLE: f64 = 3e-7;
/// With fewer, the error in the gaps can be far above the misfit, so that must be smaller.
const SETTLED_IF_SCARCE: f64 = 1e-9;
/// Above this oversampling, an inexact fit is a good start. Under it, it may lie near a wrong matrix.
const WARM_START_OVERSAMPLING: f64 = 3.0;
/// Under this oversampling, a failure may be the solvers' and not the data's, so IFBMC is worth its time.
const CONTINUATION_OVERSAMPLING: f64 = 2.0;
/// IFBMC is tried while the entries times the highest rank that they determine stay under this.
const CONTINUATION_WORK: usize = 5_000_000;
/// The rank of a failed fit is passed on as a hint only above this oversampling. Under it, the rank has grown to
/// meet the noise.
const HINT_OVERSAMPLING: f64 = 1.5;
/// About this many values are looked at to tell whether the data is rounded.
const DIGITS_SAMPLE: usize = 100;
/// A value that is this near its first five digits has no others, but for the error of single precision.
const SINGLE_PRECISION: f64 = 1e-7;

/// Ratings are never exact, and entries that fall into blocks do not determine the cells between them.
fn applies(training: &Training<'_>) -> bool {
    let Training { observed, settings, levels, blocks, .. } = training;
    let is_ratings = levels.is_some_and(Levels::are_ratings) && observed.len() > SMALL && settings.given.rank.is_none();
    let falls_apart = !settings.is_raw() && blocks.count(observed) > 1;
    !is_ratings && !falls_apart
}

fn attempt(training: &mut Training<'_>) -> Result<Attempt> {
    let target = Target::new(training)?;
    let (solver, fit) = search(&target, training)?;
    let rank = fit.matrix.rank();
    if !target.accepts(&fit) {
        let is_telling = rank > 0 && target.oversampling(&fit) > HINT_OVERSAMPLING;
        return Ok(Attempt::Failed { rank_hint: is_telling.then_some(rank) });
    }

    let count = target.entries.len();
    let freedom = degrees_of_freedom(target.entries.shape(), rank);
    let reason =
        format!("The values are exactly of rank {rank}: {freedom} degrees of freedom meet all {count} of them.");
    Ok(Attempt::Solved(Box::new(Solution {
        solver,
        reason: Some(reason),
        selection: Selection::given(Parameters { rank: training.settings.given.rank, ..Parameters::default() }),
        scaling: target.scaling,
        estimate: Box::new(Factorization::of_matrix(fit, &target.entries)),
        transform: target.transform,
        bounds: training.exact_bounds(),
    })))
}

/// The last fit that was worth making, and the solver that has the credit for it.
fn search(target: &Target, training: &mut Training<'_>) -> Result<(SolverKind, Fit)> {
    let Training { observed, settings, watch, .. } = training;
    let entries = &target.entries;
    let mut run = |solver: &dyn Solver, start: Option<&LowRank>| {
        watch.run(Stage::Tuning, settings.capped_limits(), start, |run| solver.solve_with(entries, run))
    };

    // With plenty of entries, alternating least squares gets there first.
    let mut solver = SolverKind::Als;
    let mut fit = run(&told(Als::new(), Als::with_rank, settings.given.rank), None)?;

    // Rounded measurements are not exact, so only data with all its digits is worth a harder search.
    let unrounded = has_all_digits(observed);
    let promising = entries.len() <= SMALL || unrounded || target.misfit(&fit) < NEAR;
    if promising && !is_settled(target, &fit) {
        let is_good_start = target.oversampling(&fit) > WARM_START_OVERSAMPLING || target.misfit(&fit) < EXACT;
        solver = SolverKind::GaussNewton;
        fit = run(&GaussNewton::new(), is_good_start.then_some(&fit.matrix))?;
    }

    // At the very limit of what a small dense matrix determines, only a slow continuation finds the way.
    let affordable = entries.len() * max_recoverable_rank(entries.shape(), entries.len()) <= CONTINUATION_WORK;
    if !target.accepts(&fit) && unrounded && affordable && target.oversampling(&fit) < CONTINUATION_OVERSAMPLING {
        let slow = run(&Ifbmc::new(), None)?;
        let is_determined = target.oversampling(&slow) > 1.0;
        if target.misfit(&slow) < NEAR && is_determined {
            solver = SolverKind::Ifbmc;
            fit = run(&GaussNewton::new().with_rank(slow.matrix.rank()), Some(&slow.matrix))?;
        }
    }
    Ok((solver, fit))
}

/// Whether `fit` is so near the entries that another solver would add nothing.
fn is_settled(target: &Target, fit: &Fit) -> bool {
    let settled = if target.oversampling(fit) > AMPLE_OVERSAMPLING { SETTLED_IF_AMPLE } else { SETTLED_IF_SCARCE };
    target.misfit(fit) <= target.tolerance.max(settled)
}

/// Whether most values have more than five significant digits. Zeros do not count.
fn has_all_digits(observed: &Observed) -> bool {
    let mut short = 0;
    let mut long = 0;
    for &value in observed.values().iter().step_by(observed.len().div_ceil(DIGITS_SAMPLE)) {
        if value == 0.0 {
            continue;
        }
        let five_digits = format!("{value:.4e}").parse::<f64>();
        if five_digits.is_ok_and(|rounded| (rounded - value).abs() <= SINGLE_PRECISION * value.abs()) {
            short += 1;
        } else {
            long += 1;
        }
    }
    long > short
}
