//! The list of the default's candidates, and the walk along it.

use super::candidate::{Attempt, Candidate, Method};
use super::contest::{self, Contestant};
use super::{constant, covariance, exact, least_squares, mixture, nearly_exact, plain, shrunk, variational};
use crate::fit::training::Training;
use crate::model::fitted::Model;
use crate::options::solver_kind::SolverKind;
use mc_linalg::Result;

/// In the order in which they are tried. A contestant must clearly beat those before it.
const CANDIDATES: &[Candidate] = &[
    constant::CANDIDATE,
    exact::CANDIDATE,
    least_squares::CANDIDATE,
    plain::CANDIDATE,
    covariance::CANDIDATE,
    shrunk::CANDIDATE,
    variational::CANDIDATE,
    shrunk::LOW_RANK_CANDIDATE,
    covariance::DEAR_CANDIDATE,
    nearly_exact::CANDIDATE,
    mixture::CANDIDATE,
];

/// The solvers that have no other way of being tuned.
const TUNED_BY_CONTEST: &[Candidate] =
    &[covariance::CANDIDATE, shrunk::CANDIDATE, variational::CANDIDATE, mixture::CANDIDATE];

/// The first conclusive candidate that succeeds, or else the contestant that best predicts held-out entries.
pub(crate) fn choose(training: &mut Training<'_>) -> Result<Model> {
    let mut contestants = Vec::new();
    let mut rank_hint = None;
    for candidate in CANDIDATES {
        if matches!(candidate.method, Method::Compared(_)) {
            training.look_at_table()?;
        }
        if !candidate.is_worth_trying(training) {
            continue;
        }
        match &candidate.method {
            Method::Conclusive(attempt) => match attempt(training)? {
                Attempt::Solved(model) => return Ok(*model),
                Attempt::Failed { rank_hint: hint } => rank_hint = hint.or(rank_hint),
            },
            Method::Compared(contestant) => contestants.push(contestant),
        }
    }
    if training.needs_mixture() {
        contestants = contestant(SolverKind::Mixture).into_iter().collect();
    }
    contest::run(training, &contestants, rank_hint)
}

/// The contestant that tunes this solver when it is named, if there is one.
pub(crate) fn contestant(solver: SolverKind) -> Option<&'static Contestant> {
    TUNED_BY_CONTEST.iter().find_map(|candidate| match &candidate.method {
        Method::Compared(contestant) if contestant.solver == solver => Some(contestant),
        _ => None,
    })
}
