//! The candidate for data that one low-rank matrix meets as a whole, though not exactly in every row and column.
//!
//! The other contestants shrink their fits, and so miss such data by far more than least squares does.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist, always};
use super::estimator::Estimator;
use super::exact_search::briefly;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::{Observed, Result};
use mc_solvers::{GaussNewton, Solver};

pub(super) const CANDIDATE: Candidate = Candidate {
    applies: |training| training.nearly_exact_rank.is_some(),
    cost: |_| Cost::Linear,
    method: Method::Compared(Contestant {
        solver: LeastSquares::SOLVER,
        noun: "least squares",
        scaling: |_| None,
        tune,
        is_promising: always,
    }),
};

/// The folds are centred, which adds one to the rank that was found.
fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    let Training { observed, settings, nearly_exact_rank, .. } = *contest.training;
    let (rows, columns) = observed.shape();
    let most = rows.min(columns).min(settings.capped_limits().max_rank().unwrap_or(usize::MAX));
    let found = nearly_exact_rank.unwrap_or(0);
    let rank = settings.given.rank.unwrap_or(most.min(found + 1));
    Ok(contest.evaluate(LeastSquares { rank })?.into_finalist())
}

struct LeastSquares {
    rank: usize,
}

impl LeastSquares {
    fn fit(&self, entries: &Observed, stage: Stage, training: &mut Training<'_>) -> Result<Factorization> {
        let solver = GaussNewton::new().with_rank(self.rank);
        let limits = training.settings.capped_limits();
        let limits = if stage == Stage::Tuning { briefly(limits) } else { limits };
        let fit = training.watch.run(stage, limits, None, |run| solver.solve_with(entries, run))?;
        Ok(Factorization::of_matrix(fit, entries))
    }
}

impl Estimator for LeastSquares {
    const SOLVER: SolverKind = SolverKind::GaussNewton;

    type Estimate = Factorization;

    fn parameters(&self, _: &Factorization) -> Parameters {
        Parameters { rank: Some(self.rank), ..Parameters::default() }
    }

    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Factorization> {
        self.fit(fold.train.scaled()?, Stage::Tuning, training)
    }

    fn refit(&self, _: Factorization, all: &TrainingSet, training: &mut Training<'_>) -> Result<Factorization> {
        self.fit(all.scaled()?, Stage::Fitting, training)
    }
}
