//! Choosing what the user left out, on held-out entries.

mod holdout;
mod path;
mod shapes;

pub(crate) use holdout::Holdout;

use crate::watch::Watch;
use crate::{Limits, Method, Parameters, PenaltyKind, Trial, Validation};
use mc_linalg::{LowRank, Result, partial_svd};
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
    pub(crate) trials: Vec<Trial>,
    /// The winner's fit to the first fold.
    pub(crate) matrix: Option<LowRank>,
}

/// Completes `given`. Entries are held out only if something is missing from it.
pub(crate) fn tune(
    method: Method,
    given: Parameters,
    limits: Limits,
    holdout: impl FnOnce() -> Result<Holdout>,
    watch: &mut Watch<'_>,
) -> Result<Choice> {
    let given = Parameters { penalty: method.tunable().family(given.penalty), ..given };
    let open = |family: &PenaltyKind| given.lambda.is_none() || (given.theta.is_none() && family.has_shape());
    let Some(family) = given.penalty.filter(open) else {
        return Ok(Choice { parameters: given, validation: None, trials: Vec::new(), matrix: None });
    };

    let holdout = holdout()?;
    let train = &holdout.folds[0].train;
    let top = Some(partial_svd(train, 1, 1e-2, 0)?.singular_value(0)).filter(|&top| top > 0.0).unwrap_or(1.0);
    let shapes = Shapes::of(family, train.shape());
    let mut search = Search::new(method, given, limits, holdout, watch);
    match (given.lambda, given.theta) {
        (Some(_), _) => {
            let mut thetas = shapes.all(top).into_iter();
            search.walk(|_| Ok(thetas.next().map(|theta| Parameters { theta: Some(theta), ..given })))?;
        }
        (None, Some(theta)) => _ = search.walk(falling_weights(given, family, top, |_| Some(theta)))?,
        (None, None) => {
            shapes.climb(|shape| search.walk(falling_weights(given, family, top, |cutoff| shape.at(cutoff))))?
        }
    }
    Ok(search.finish())
}

/// Candidates whose cutoff falls from `top`, where the fit is zero. `theta` gives the shape for a cutoff.
fn falling_weights(
    given: Parameters,
    family: PenaltyKind,
    top: f64,
    theta: impl Fn(f64) -> Option<f64>,
) -> impl FnMut(&Path) -> Result<Option<Parameters>> {
    let mut cutoff = 1.5 * top;
    move |path| {
        cutoff *= if path.steady() { FAST_FALL } else { FALL };
        let theta = theta(cutoff);
        let lambda = Some(family.spectral(theta)?.weight_for_cutoff(cutoff, 1.0));
        Ok((cutoff > LOWEST_CUTOFF * top).then_some(Parameters { lambda, theta, ..given }))
    }
}
