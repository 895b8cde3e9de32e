//! The search for a low-rank matrix that meets every entry. It goes from cheap solvers to dear ones, so that noisy
//! data pays little for it.
//!
//! A rank's *oversampling* is the number of entries for each of its degrees of freedom.

use super::exact_target::Target;
use crate::fit::noise::EXACT;
use crate::fit::spectrum::{Leftover, Spectrum};
use crate::fit::training::Training;
use crate::options::settings::Settings;
use crate::options::solver_kind::{SolverKind, told};
use crate::watch::Stage;
use mc_linalg::{LowRank, Observed, Result, max_recoverable_rank};
use mc_solvers::{Als, Fit, GaussNewton, Ifbmc, Limits, Solver};
use std::rc::Rc;

/// Up to this many entries, a search costs too little to be worth avoiding.
pub(super) const SMALL: usize = 2000;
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
/// About this many values are looked at to tell whether the data is rounded.
const DIGITS_SAMPLE: usize = 100;
/// A value that is this near its first five digits has no others, but for the error of single precision.
const SINGLE_PRECISION: f64 = 1e-7;
/// A direction is faint if the residual is over this share of it.
const FAINT: f64 = 1e-3;
/// The residual that balanced entries are fitted to, which is about the least that arithmetic allows. What a row
/// varies by may be a tiny share of its level.
const FINEST: f64 = 1e-13;
/// A direction under this share of the strongest is weak, and a matrix that has one is fitted to this residual.
const WEAK: f64 = 0.1;
const FINE: f64 = 5e-11;
/// Gauss-Newton meets exact entries in fewer steps than this, once it has the rank.
const FEW_STEPS: usize = 30;

/// The last fit that was worth making, and the solver that has the credit for it.
pub(super) fn search(target: &Target, training: &mut Training<'_>) -> Result<(SolverKind, Fit)> {
    if target.is_balanced() || !Spectrum::suits(&target.entries) {
        return search_from(None, target, training);
    }
    let spectrum = Rc::new(Spectrum::find(&target.entries, training.settings, &mut training.watch)?);
    training.spectrum = Some(spectrum.clone());
    // Data at the limit of what its entries determine can look like weak directions in noise.
    let may_hide_more = spectrum.runs_into_noise() && affords_continuation(&target.entries);
    match spectrum.leftover {
        Leftover::Noise { .. } if !may_hide_more => Ok((SolverKind::ShrunkAls, spectrum.fit.clone())),
        // Its ridge has faded, so this is what least squares would give.
        Leftover::Nothing if needs_no_polish(&spectrum, target, training.settings) => {
            Ok((SolverKind::Als, spectrum.fit.clone()))
        }
        Leftover::Nothing => search_from(Some(&spectrum.fit.matrix), target, training),
        Leftover::Noise { .. } | Leftover::Unclear => search_from(None, target, training),
    }
}

/// Whether a fit in single precision that leaves nothing is all that was asked for.
fn needs_no_polish(spectrum: &Spectrum, target: &Target, settings: &Settings) -> bool {
    let fit = &spectrum.fit;
    let residual = target.misfit(fit) * target.variation;
    settings.given.rank.is_none_or(|rank| rank == fit.matrix.rank())
        && settings.limits.tolerance().is_none_or(|tolerance| residual <= tolerance)
        && !has_weak_direction(&fit.matrix)
        && is_settled(target, fit)
        && spectrum.meets_held(target.tolerance)
}

/// Single precision resolves the matrix as a whole, and so a weak direction to fewer digits than the others.
fn has_weak_direction(matrix: &LowRank) -> bool {
    matrix.singular_values().last().is_some_and(|&weakest| weakest < WEAK * matrix.singular_value(0))
}

fn affords_continuation(entries: &Observed) -> bool {
    entries.len() * max_recoverable_rank(entries.shape(), entries.len()) <= CONTINUATION_WORK
}

/// The search in double precision, by solvers that do not shrink.
fn search_from(start: Option<&LowRank>, target: &Target, training: &mut Training<'_>) -> Result<(SolverKind, Fit)> {
    let Training { observed, settings, watch, .. } = training;
    let entries = &target.entries;
    let mut limits = settings.capped_limits();
    if target.is_balanced() && limits.tolerance().is_none() {
        limits = limits.with_tolerance(FINEST);
    } else if start.is_some_and(has_weak_direction) && limits.tolerance().is_none() {
        limits = limits.with_tolerance(FINE);
    }
    let mut run_within = |limits: Limits, solver: &dyn Solver, start: Option<&LowRank>| {
        watch.run(Stage::Tuning, limits, start, |run| solver.solve_with(entries, run))
    };
    let mut run = |solver: &dyn Solver, start: Option<&LowRank>| run_within(limits, solver, start);

    // With plenty of entries, alternating least squares gets there first.
    let mut solver = SolverKind::Als;
    let mut fit = run(&told(Als::new(), Als::with_rank, settings.given.rank), start)?;

    // Rounded measurements are not exact, so only data with all its digits is worth a harder search.
    let unrounded = has_all_digits(observed);
    let promising = entries.len() <= SMALL || unrounded || target.misfit(&fit) < NEAR;
    if promising && !is_settled(target, &fit) {
        let is_good_start = target.oversampling(&fit) > WARM_START_OVERSAMPLING || target.misfit(&fit) < EXACT;
        solver = SolverKind::GaussNewton;
        fit = run(&GaussNewton::new(), is_good_start.then_some(&fit.matrix))?;
    }

    // At the very limit of what a small dense matrix determines, only a slow continuation finds the way.
    let affordable = affords_continuation(entries);
    if !target.accepts(&fit) && unrounded && affordable && target.oversampling(&fit) < CONTINUATION_OVERSAMPLING {
        let slow = run(&Ifbmc::new(), None)?;
        let is_determined = target.oversampling(&slow) > 1.0;
        if target.misfit(&slow) < NEAR && is_determined {
            solver = SolverKind::Ifbmc;
            fit = run(&GaussNewton::new().with_rank(slow.matrix.rank()), Some(&slow.matrix))?;
        }
    }

    // Near the limit of what the entries determine, a solver may end with faint directions that the data lacks.
    if settings.given.rank.is_none() && target.is_exact(&fit) && target.blur(&fit) > FAINT {
        let residual = target.residual(&fit);
        let clear = fit.matrix.singular_values().iter().take_while(|&&value| residual <= FAINT * value).count();
        let solver_of_lower = GaussNewton::new().with_rank(clear.max(1));
        let lower = run_within(briefly(limits), &solver_of_lower, Some(&fit.matrix.truncated(clear)))?;
        if target.misfit(&lower) < target.misfit(&fit) {
            (solver, fit) = (SolverKind::GaussNewton, lower);
        }
    }

    // With few entries, a direction too many can hide in the gaps, where no entry shows it.
    while entries.len() <= SMALL && settings.given.rank.is_none() && fit.matrix.rank() > 1 && target.accepts(&fit) {
        let lower = run_within(limits, &GaussNewton::new().with_rank(fit.matrix.rank() - 1), None)?;
        if !target.accepts(&lower) {
            break;
        }
        (solver, fit) = (SolverKind::GaussNewton, lower);
    }
    Ok((solver, fit))
}

/// `limits`, for Gauss-Newton at a rank that should meet the entries. If it does, it needs few steps. If not, it would
/// take hundreds of dear ones to settle in the noise.
pub(super) fn briefly(limits: Limits) -> Limits {
    limits.with_max_iterations(limits.max_iterations().unwrap_or(usize::MAX).min(FEW_STEPS))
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
