//! Which parameters to try for a named solver, in which order.

use super::path::Path;
use super::search::{Search, Tuned};
use super::shapes::{RANK_STEP_DIVISOR, Shapes, ranks};
use crate::fit::holdout::Holdout;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::{SolverKind, Tunable};
use mc_linalg::{Observed, Result, max_recoverable_rank, partial_svd};
use mc_solvers::PenaltyKind;

/// The cutoff falls from this multiple of the largest singular value, so that the first fit on a path is zero.
const HIGHEST_CUTOFF: f64 = 1.5;
/// The factor by which the cutoff falls along a path, and the faster one for while the rank does not change.
const FALL: f64 = 0.8;
const FAST_FALL: f64 = 0.5;
/// The lowest cutoff, as a share of the largest singular value. Only exact data gets there.
const LOWEST_CUTOFF: f64 = 1e-8;
/// The largest singular value only says where a path starts, so it is found to this rough tolerance.
const TOP_TOLERANCE: f64 = 1e-2;

/// Completes `given`, whose penalty is set if the solver has one. If nothing is missing, no entries are held out, and
/// the result is `None`.
pub(super) fn tune(
    training: &mut Training<'_>,
    solver: SolverKind,
    given: Parameters,
    scaling: Scaling,
) -> Result<Option<Tuned>> {
    let tunable = solver.tunable();
    if is_complete(tunable, given) {
        return Ok(None);
    }

    let holdout = Holdout::new(training, scaling)?;
    let train = holdout.folds[0].train.scaled()?;
    let rank_cap = training.settings.limits.max_rank().unwrap_or(usize::MAX);
    let highest_rank = max_recoverable_rank(train.shape(), train.len()).max(1).min(rank_cap);
    let top = largest_singular_value(train)?;
    let shapes = Shapes::of(given.penalty.unwrap_or_default(), train.shape());

    let mut search = Search::new(solver, given, holdout, training);
    match tunable {
        Tunable::Rank | Tunable::RankIfNoisy => search_ranks(&mut search, given, highest_rank)?,
        Tunable::Weight(_) | Tunable::WeightIfNoisy(_) => {
            search.walk(falling(top, |cutoff| Ok(Parameters { lambda: Some(cutoff), ..given })))?;
        }
        // The rest take any penalty, and lack its shape, its weight or both.
        _ if given.lambda.is_some() => {
            search.walk(listed(shapes.all(top), |theta| Parameters { theta: Some(theta), ..given }))?;
        }
        _ if lacks_shape(tunable, given) => {
            shapes.climb(|shape| search.walk(falling(top, |cutoff| at_cutoff(given, shape.at(cutoff), cutoff))))?;
        }
        _ => {
            search.walk(falling(top, |cutoff| at_cutoff(given, given.theta, cutoff)))?;
        }
    }
    search.finish()
}

fn is_complete(tunable: Tunable, given: Parameters) -> bool {
    match tunable {
        Tunable::Nothing => true,
        Tunable::Rank => given.rank.is_some(),
        _ => given.lambda.is_some() && !lacks_shape(tunable, given),
    }
}

fn lacks_shape(tunable: Tunable, given: Parameters) -> bool {
    tunable == Tunable::AnyPenalty && given.theta.is_none() && given.penalty.is_some_and(PenaltyKind::has_shape)
}

/// It is 1 for entries that are all zero, so that a path still has somewhere to start.
fn largest_singular_value(entries: &Observed) -> Result<f64> {
    let top = partial_svd(entries, 1, TOP_TOLERANCE, 0)?.singular_value(0);
    Ok(if top > 0.0 { top } else { 1.0 })
}

/// `given`, with this shape and the weight at which singular values under `cutoff` become zero.
fn at_cutoff(given: Parameters, theta: Option<f64>, cutoff: f64) -> Result<Parameters> {
    let penalty = given.penalty.unwrap_or_default().spectral(theta)?;
    Ok(Parameters { lambda: Some(penalty.weight_for_cutoff(cutoff, 1.0)), theta, ..given })
}

/// Climbs a ladder of ranks, then tries those that it skipped next to the best.
fn search_ranks(search: &mut Search<'_, '_>, given: Parameters, highest: usize) -> Result<()> {
    let ladder: Vec<usize> = [0].into_iter().chain(ranks(highest)).collect();
    let of_rank = |rank| Parameters { rank: Some(rank), ..given };
    search.walk(listed(ladder.clone(), of_rank))?;

    let best = search.best().and_then(|best| best.rank).unwrap_or(0);
    let reach = best / RANK_STEP_DIVISOR;
    let near = best - reach..=highest.min(best + reach);
    let skipped = near.filter(|rank| !ladder.contains(rank)).collect();
    search.walk(listed(skipped, of_rank))?;
    Ok(())
}

/// A path with the parameters for each of `values`.
fn listed<T>(values: Vec<T>, parameters: impl Fn(T) -> Parameters) -> impl FnMut(&Path) -> Result<Option<Parameters>> {
    let mut values = values.into_iter();
    move |_| Ok(values.next().map(&parameters))
}

/// A path whose cutoff falls from above `top`, where the fit is zero.
fn falling(
    top: f64,
    parameters: impl Fn(f64) -> Result<Parameters>,
) -> impl FnMut(&Path) -> Result<Option<Parameters>> {
    let mut cutoff = HIGHEST_CUTOFF * top;
    move |path| {
        let before = cutoff;
        cutoff *= if path.is_steady() { FAST_FALL } else { FALL };
        // Among the smallest floats, a product may round back to where it was.
        if cutoff > LOWEST_CUTOFF * top && cutoff < before { parameters(cutoff).map(Some) } else { Ok(None) }
    }
}
