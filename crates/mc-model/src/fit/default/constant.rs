//! The candidate for values that are all equal, where there is nothing to fit.

use super::candidate::{Attempt, Candidate, Cost, Method};
use crate::fit::factorization::Factorization;
use crate::fit::solution::{Selection, Solution};
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::Result;
use mc_solvers::{Als, Solver};

pub(super) const CANDIDATE: Candidate =
    Candidate { applies, cost: |_| Cost::Linear, method: Method::Conclusive(attempt) };

/// A raw fit has no mean to hold the value.
fn applies(training: &Training<'_>) -> bool {
    training.levels.is_some_and(|levels| levels.count == 1) && !training.settings.is_raw()
}

/// The mean leaves only zeros, so the solver's run ends at once with rank 0.
fn attempt(training: &mut Training<'_>) -> Result<Attempt> {
    let scaling = Scaling::Uniform;
    let all = training.all(scaling);
    let entries = all.scaled()?;
    let limits = training.settings.limits;
    let fit = training.watch.run(Stage::Fitting, limits, None, |run| Als::new().solve_with(entries, run))?;
    let solution = Solution {
        solver: SolverKind::Als,
        reason: Some("All the values are equal, so every fill is that value.".to_owned()),
        selection: Selection::given(Parameters::default()),
        scaling,
        estimate: Box::new(Factorization::of_matrix(fit, entries)),
        transform: all.transform,
        bounds: training.bounds(scaling),
    };
    Ok(Attempt::Solved(Box::new(solution.into_model(training)?)))
}
