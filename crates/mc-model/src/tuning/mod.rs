//! Choosing what the user left out, on held-out entries.

mod holdout;
mod path;
mod shapes;

pub(crate) use holdout::Holdout;

use crate::solver_kind::Tunable;
use crate::watch::Watch;
use crate::{Limits, Parameters, PenaltyKind, SolverKind, Trial, Validation};
use mc_linalg::{LowRank, Result, max_recoverable_rank, partial_svd};
use path::{Path, Search};
use shapes::Shapes;

/// The factor by which the cutoff falls along a path, and the faster one for while the rank does not change.
const FALL: f64 = 0.8;
const FAST_FALL: f64 = 0.5;
/// The lowest cutoff, as a share of the largest singular value. Only exact data gets there.
const LOWEST_CUTOFF: f64 = 1e-8;

pub(crate) struct Choice {
    pub(crate) parameters: Parameters,
    pub(crate) validation: Option<Validation>,
    /// What standard deviations must be multiplied by.
    pub(crate) calibration: f64,
    pub(crate) trials: Vec<Trial>,
    /// The winner's fit to the first fold.
    pub(crate) matrix: Option<LowRank>,
}

impl Choice {
    /// Parameters that needed no search.
    pub(crate) fn of(parameters: Parameters) -> Self {
        Self { parameters, validation: None, calibration: 1.0, trials: Vec::new(), matrix: None }
    }
}

/// Completes `given`, whose penalty is set if the solver has one. Entries are held out only if something is missing.
pub(crate) fn tune(
    solver: SolverKind,
    given: Parameters,
    limits: Limits,
    holdout: impl FnOnce() -> Result<Holdout>,
    watch: &mut Watch<'_>,
) -> Result<Choice> {
    let tunable = solver.tunable();
    let needs_shape =
        tunable == Tunable::AnyPenalty && given.theta.is_none() && given.penalty.is_some_and(PenaltyKind::has_shape);
    if !needs_shape
        && (given.lambda.is_some() || tunable == Tunable::Nothing || (tunable == Tunable::Rank && given.rank.is_some()))
    {
        return Ok(Choice::of(given));
    }

    let holdout = holdout()?;
    let train = &holdout.folds[0].train;
    let most = max_recoverable_rank(train.shape(), train.len()).max(1).min(limits.max_rank().unwrap_or(usize::MAX));
    let top = Some(partial_svd(train, 1, 1e-2, 0)?.singular_value(0)).filter(|&top| top > 0.0).unwrap_or(1.0);
    let shapes = Shapes::of(given.penalty.unwrap_or_default(), train.shape());
    let shaped = |theta: Option<f64>, cutoff: f64| {
        let lambda = Some(given.penalty.unwrap_or_default().spectral(theta)?.weight_for_cutoff(cutoff, 1.0));
        Ok(Parameters { lambda, theta, ..given })
    };

    let mut search = Search::new(solver, given, limits, holdout, watch);
    match (tunable, given.lambda) {
        (Tunable::Rank | Tunable::RankIfNoisy, _) => search_ranks(&mut search, given, most)?,
        (Tunable::Weight(_) | Tunable::WeightIfNoisy(_), _) => {
            search.walk(falling(top, |cutoff| Ok(Parameters { lambda: Some(cutoff), ..given })))?;
        }
        (_, Some(_)) => _ = search.walk(listed(shapes.all(top), |theta| Parameters { theta: Some(theta), ..given }))?,
        (_, None) if needs_shape => {
            shapes.climb(|shape| search.walk(falling(top, |cutoff| shaped(shape.at(cutoff), cutoff))))?
        }
        (_, None) => _ = search.walk(falling(top, |cutoff| shaped(given.theta, cutoff)))?,
    }
    search.finish()
}

/// Climbs a ladder of ranks, then tries those that it skipped next to the best.
fn search_ranks(search: &mut Search<'_, '_>, given: Parameters, most: usize) -> Result<()> {
    let ladder: Vec<usize> = [0].into_iter().chain(shapes::ranks(most)).collect();
    let of_rank = |rank| Parameters { rank: Some(rank), ..given };
    search.walk(listed(ladder.clone(), of_rank))?;
    let best = search.best().and_then(|best| best.rank).unwrap_or(0);
    let near = (best - best / 6..=most.min(best + best / 6)).filter(|rank| !ladder.contains(rank));
    search.walk(listed(near.collect(), of_rank)).map(drop)
}

fn listed<T>(values: Vec<T>, candidate: impl Fn(T) -> Parameters) -> impl FnMut(&Path) -> Result<Option<Parameters>> {
    let mut values = values.into_iter();
    move |_| Ok(values.next().map(&candidate))
}

/// Candidates whose cutoff falls from `top`, where the fit is zero.
fn falling(top: f64, candidate: impl Fn(f64) -> Result<Parameters>) -> impl FnMut(&Path) -> Result<Option<Parameters>> {
    let mut cutoff = 1.5 * top;
    move |path| {
        cutoff *= if path.steady() { FAST_FALL } else { FALL };
        (cutoff > LOWEST_CUTOFF * top).then(|| candidate(cutoff)).transpose()
    }
}
