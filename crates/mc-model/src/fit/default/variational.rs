//! The candidate for noisy data of any shape: factors by variational Bayes.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist, WORTHWHILE, always};
use super::covariance::{is_dear, leaves_nothing_to_factors};
use super::estimator::Estimator;
use crate::fit::estimate::Estimate;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, Result};
use mc_solvers::{Fit, Status, Variational};

/// It is left out only where a covariance is tried, so a contest is never empty.
pub(super) const CANDIDATE: Candidate = Candidate {
    applies: |training| !leaves_nothing_to_factors(training),
    cost: |_| Cost::Linear,
    method: Method::Compared(Contestant {
        solver: BayesianFactors::SOLVER,
        noun: "factors",
        scaling: |_| None,
        tune,
        is_promising: always,
    }),
};

/// The search starts at the solver's own default. Factors that the data does not support fade away.
const USUAL_RANK: usize = Variational::USUAL_RANK;
/// A factor at this share of the largest singular value of pure noise has not faded, since the prior shrinks it too.
const UNFADED: f64 = 0.8;
/// With fewer entries than this for each row and column, factors must show that they beat biases alone.
const THIN: usize = 10;
/// A sweep must lower the held-out error by this share. It costs far less than another try, so it need gain less.
const WORTHWHILE_SWEEP: f64 = WORTHWHILE / 10.0;
/// The sweeps end after this many in a row that do not. One alone may be a pause.
const PATIENCE: usize = 2;
/// Sweeps that take the held-out entries into a posterior.
const FINAL_SWEEPS: usize = 3;

/// Doubles the rank while the data supports even the weakest factor, and held-out entries agree.
fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    let settings = contest.training.settings;
    let train = &contest.holdout.folds[0].train;
    let (rows, columns) = train.shape();
    let density = train.density();
    let is_thin = train.len() < THIN * (rows + columns);
    let most = rows.min(columns).min(settings.capped_limits().max_rank().unwrap_or(usize::MAX));
    if let Some(rank) = settings.given.rank {
        return Ok(contest.evaluate(BayesianFactors { rank: rank.min(most) })?.into_finalist());
    }

    let mut rank = contest.rank_hint.map_or(USUAL_RANK, with_factors_to_spare).min(most);
    let mut best = contest.evaluate(BayesianFactors { rank })?;
    while rank < most && !contest.is_interrupted() && is_saturated(&best.estimates[0], density) {
        rank = (2 * rank).min(most);
        let next = contest.evaluate(BayesianFactors { rank })?;
        if !next.beats(&best) {
            break;
        }
        best = next;
    }

    if is_thin && !settings.is_raw() && !contest.is_interrupted() {
        let biases_alone = contest.evaluate(BayesianFactors { rank: 0 })?;
        if !best.beats(&biases_alone) {
            best = biases_alone;
        }
    }
    if is_dear(contest.training.observed) {
        let error = contest.holdout.rmse(&contest.holdout.errors(&best.estimates[..1]));
        contest.factors = Some((best.estimates[0].fit.matrix.clone(), error));
    }
    Ok(best.into_finalist())
}

/// A quarter more than `rank`, and two. When the spare factors fade, that shows that there are no more to find.
fn with_factors_to_spare(rank: usize) -> usize {
    rank + rank / 4 + 2
}

/// Whether even the weakest factor stands out against what noise would give, so that more might too.
fn is_saturated(estimate: &Factorization, density: f64) -> bool {
    let matrix = &estimate.fit.matrix;
    let (rows, columns) = matrix.shape();
    let noise_edge = estimate.noise * ((rows as f64).sqrt() + (columns as f64).sqrt()) / density.sqrt();
    let weakest = matrix.singular_value(estimate.width().saturating_sub(1));
    weakest > UNFADED * noise_edge
}

struct BayesianFactors {
    rank: usize,
}

impl Estimator for BayesianFactors {
    const SOLVER: SolverKind = SolverKind::Variational;

    type Estimate = Factorization;

    fn parameters(&self, estimate: &Factorization) -> Parameters {
        Parameters { rank: estimate.rank(), ..Parameters::default() }
    }

    /// Sweeps until the held-out error stops falling. Biases alone cannot overfit, and run until they converge.
    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Factorization> {
        let solver = solver(training).with_rank(self.rank);
        let limits = training.settings.capped_limits();
        let mut early_stopping = if self.rank > 0 { Some(EarlyStopping::new(fold.scaled_test()?)) } else { None };
        let mut goes_on = |matrix: &LowRank| early_stopping.as_mut().is_none_or(|stopping| stopping.goes_on(matrix));

        let watch = &mut training.watch;
        let posterior =
            watch.run_while(Stage::Tuning, limits, None, &mut goes_on, |run| solver.posterior(&fold.train, run))?;
        let mut estimate = Factorization::of_posterior(posterior);
        let stopped_early = estimate.fit.status == Status::Stopped && watch.interruption(Stage::Tuning).is_none();
        if stopped_early {
            estimate.fit.status = Status::Converged;
        }
        Ok(estimate)
    }

    /// Goes on from the first fold's posterior if that converged, and otherwise starts again. A sample of the rows
    /// leaves no posterior to go on from, but has shown how many sweeps are needed.
    fn refit(
        &self,
        first_fold: Factorization,
        entries: &Observed,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        let solver = solver(training);
        let limits = training.settings.capped_limits();
        let converged = first_fold.fit.status.converged();
        let sweeps = first_fold.fit.iterations;
        let is_of_a_sample = first_fold.fit.matrix.shape() != entries.shape();
        let earlier = first_fold.into_posterior().filter(|_| converged && !is_of_a_sample);
        let posterior = training.watch.run(Stage::Fitting, limits, None, |run| match &earlier {
            Some(earlier) => solver.with_sweeps(FINAL_SWEEPS).update(earlier, entries, run),
            None if converged => solver.with_rank(self.rank).with_sweeps(sweeps + FINAL_SWEEPS).posterior(entries, run),
            None => solver.with_rank(self.rank).posterior(entries, run),
        })?;
        let mut estimate = Factorization::of_posterior(posterior);
        if let Some(earlier) = earlier {
            prepend_history(&earlier.fit, &mut estimate.fit);
        }
        Ok(estimate)
    }
}

fn solver(training: &Training<'_>) -> Variational {
    Variational::new().with_biases(!training.settings.is_raw())
}

/// Makes `fit` tell of one run that began with the steps of `earlier`.
fn prepend_history(earlier: &Fit, fit: &mut Fit) {
    let seconds = earlier.history.last().map_or(0.0, |last| last.seconds);
    for record in &mut fit.history {
        record.iteration += earlier.iterations;
        record.seconds += seconds;
    }
    fit.history.splice(..0, earlier.history.iter().copied());
    fit.iterations += earlier.iterations;
}

/// Follows the held-out error from sweep to sweep.
struct EarlyStopping {
    /// Scaled, as the solver's estimates are.
    test: Observed,
    least_error: f64,
    idle_sweeps: usize,
}

impl EarlyStopping {
    fn new(test: Observed) -> Self {
        Self { test, least_error: f64::INFINITY, idle_sweeps: 0 }
    }

    /// Whether another sweep is worth making, after the one that gave `matrix`.
    fn goes_on(&mut self, matrix: &LowRank) -> bool {
        let error = vector::rms(&self.test.residual(matrix));
        let improved = error < self.least_error * (1.0 - WORTHWHILE_SWEEP);
        self.idle_sweeps = if improved { 0 } else { self.idle_sweeps + 1 };
        self.least_error = self.least_error.min(error);
        self.idle_sweeps < PATIENCE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mc_solvers::Limits;

    #[test]
    fn the_usual_rank_is_the_solvers_own() {
        let observed = mc_eval::Synthetic::new((60, 50), 2).generate(1).unwrap().observed;
        let posterior = Variational::new().posterior(&observed, Limits::new().with_max_iterations(1).into()).unwrap();
        assert_eq!(posterior.rows.factors.width(), USUAL_RANK);
    }
}
