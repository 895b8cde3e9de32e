//! The candidate for a bare matrix of a given rank, which is a least-squares problem.

use super::candidate::{Attempt, Candidate, Cost, Method};
use crate::fit::named::low_rank;
use crate::fit::training::Training;
use crate::options::solver_kind::SolverKind;
use mc_linalg::Result;

pub(super) const CANDIDATE: Candidate =
    Candidate { applies, cost: |_| Cost::Linear, method: Method::Conclusive(attempt) };

fn applies(training: &Training<'_>) -> bool {
    training.settings.is_raw() && training.settings.given.rank.is_some()
}

fn attempt(training: &mut Training<'_>) -> Result<Attempt> {
    let mut solution = low_rank::solve(training, SolverKind::GaussNewton)?;
    solution.reason = Some("A raw fit of a given rank is a least-squares problem.".to_owned());
    Ok(Attempt::Solved(Box::new(solution.into_model(training)?)))
}
