//! The candidate for noisy data of any shape: factors by variational Bayes.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Evaluation, Finalist, prepend_history};
use super::covariance::{is_dear, leaves_nothing_to_factors};
use super::estimator::Estimator;
use super::shrunk;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::noise::edge;
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::spectrum::Leftover;
use crate::fit::spectrum::offsets::WithOffsets;
use crate::fit::training::Training;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::Result;
use mc_solvers::Variational;
use mc_solvers::variational_steps::{Checkpoint, Lesson};

/// It is left out only where a covariance is tried, so a contest is never empty.
pub(super) const CANDIDATE: Candidate = Candidate {
    applies: |training| !leaves_nothing_to_factors(training),
    cost: |_| Cost::Linear,
    method: Method::Compared(Contestant {
        solver: BayesianFactors::SOLVER,
        noun: "factors",
        scaling: |_| None,
        tune,
        is_promising,
    }),
};

/// The search starts at the solver's own default. Factors that the data does not support fade away.
const USUAL_RANK: usize = Variational::USUAL_RANK;
/// A factor at this share of the largest singular value of pure noise has not faded, since the prior shrinks it too.
const UNFADED: f64 = 0.8;
/// The factors after one have faded for good if it is this many times that value, and they are under this share of it.
const GAP: (f64, f64) = (2.0, 0.3);
/// With fewer entries than this for each row and column, factors must show that they beat biases alone.
const THIN: usize = 10;
/// Held-out entries end the sweeps. The solver's own tolerance would end them far above a faint noise.
const TOLERANCE: f64 = 1e-7;
/// Sweeps that take the held-out entries into a posterior.
const FINAL_SWEEPS: usize = 2;
/// A sweep at a high rank is still cheap up to this many entries times the rank's square.
const CHEAP_SWEEP: usize = 200_000_000;

/// At a high rank, shrunk factors come near it in a small part of the time.
fn is_promising(contest: &mut Contest<'_, '_>) -> Result<bool> {
    let rank = contest.rank_hint.unwrap_or(0);
    Ok(!shrunk::has_high_rank(contest.training) || contest.training.observed.len() * rank * rank <= CHEAP_SWEEP)
}

fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    let settings = contest.training.settings;
    let train = &contest.holdout.folds[0].train.entries;
    let (rows, columns) = train.shape();
    let is_thin = train.len() < THIN * (rows + columns);
    let most = rows.min(columns).min(settings.capped_limits().max_rank().unwrap_or(usize::MAX));
    if let Some(rank) = settings.given.rank {
        return Ok(contest.evaluate(BayesianFactors { rank: rank.min(most) })?.into_finalist());
    }

    let mut best = match rank_before_a_gap(contest.training)? {
        Some(rank) => contest.evaluate(BayesianFactors { rank: rank.min(most) })?,
        None => search(contest, most)?,
    };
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

/// The rank without offsets, if the spectrum has shown it beyond doubt.
fn rank_before_a_gap(training: &Training<'_>) -> Result<Option<usize>> {
    let Some(spectrum) = &training.spectrum else { return Ok(None) };
    let is_clear = spectrum.leftover == Leftover::Noise { is_plain: true } && spectrum.has_gap();
    if !is_clear || training.settings.is_raw() {
        return Ok(is_clear.then(|| spectrum.fit.matrix.rank()));
    }
    Ok(Some(WithOffsets::of(&spectrum.fit.matrix, spectrum.edge())?.matrix.rank()))
}

/// Doubles the rank while the data supports even the weakest factor, and held-out entries agree. Then drops the factors
/// that have plainly faded.
fn search(contest: &mut Contest<'_, '_>, most: usize) -> Result<Evaluation<BayesianFactors>> {
    let count = contest.holdout.folds[0].train.entries.len();
    let edge_of = |estimate: &Factorization| edge(estimate.noise, estimate.fit.matrix.shape(), count);
    // Even the weakest factor stands out against what noise would give, so more might too.
    let is_saturated = |estimate: &Factorization| {
        estimate.fit.matrix.singular_value(estimate.width().saturating_sub(1)) > UNFADED * edge_of(estimate)
    };

    let mut rank = contest.rank_hint.map_or(USUAL_RANK, with_factors_to_spare).min(most);
    let mut best = contest.evaluate(BayesianFactors { rank })?;
    while rank < most && !contest.is_interrupted() && is_saturated(&best.estimates[0]) {
        rank = (2 * rank).min(most);
        let next = contest.evaluate(BayesianFactors { rank })?;
        if !next.beats(&best) {
            break;
        }
        best = next;
    }

    let (first, edge) = (&best.estimates[0], edge_of(&best.estimates[0]));
    let values = first.singular_values_of_factors()?;
    let strong = values.iter().take_while(|&&value| value > GAP.0 * edge).count();
    let has_gap = values.get(strong).is_none_or(|&next| next < GAP.1 * edge);
    if has_gap && (1..first.width()).contains(&strong) && !contest.is_interrupted() {
        let fewer = contest.evaluate(BayesianFactors { rank: strong })?;
        if !best.beats(&fewer) {
            best = fewer;
        }
    }
    Ok(best)
}

/// A quarter more than `rank`, and two. When the spare factors fade, that shows that there are no more to find.
fn with_factors_to_spare(rank: usize) -> usize {
    rank + rank / 4 + 2
}

struct BayesianFactors {
    rank: usize,
}

impl BayesianFactors {
    fn fit(
        &self,
        solver: Variational,
        set: &TrainingSet,
        checkpoint: Option<&Checkpoint>,
        stage: Stage,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        let solver = solver.with_rank(self.rank).with_biases(!training.settings.is_raw());
        let mut limits = training.settings.capped_limits();
        let is_ended_otherwise = checkpoint.is_some() || !set.entries.held().is_empty();
        if limits.tolerance().is_none() && self.rank > 0 && is_ended_otherwise {
            limits = limits.with_tolerance(TOLERANCE);
        }
        let TrainingSet { entries, transform, .. } = set;
        let scaled = |row, column, value| transform.forward(row, column, value);
        let lesson = Lesson { entries, scaled, has_levels: true, checkpoint };
        let learned = training.watch.run(stage, limits, None, |run| solver.learn(lesson, run))?;
        Ok(Factorization::of_posterior(learned.posterior, Some(learned.checkpoint)))
    }
}

impl Estimator for BayesianFactors {
    const SOLVER: SolverKind = SolverKind::Variational;

    const GOES_ON: bool = true;

    type Estimate = Factorization;

    /// Sweeps until the held-out error stops falling.
    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Factorization> {
        self.fit(Variational::new(), &fold.train, None, Stage::Tuning, training)
    }

    /// Goes on from the first fold's posterior if that converged, and otherwise starts again. A sample of the rows
    /// leaves no posterior to go on from, but has shown how many sweeps are needed.
    fn refit(
        &self,
        first_fold: Factorization,
        all: &TrainingSet,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        let is_of_a_sample = first_fold.fit.matrix.shape() != all.entries.shape();
        let (earlier, checkpoint) = first_fold.into_run();
        let (solver, checkpoint) = match (earlier.status.converged(), is_of_a_sample) {
            (true, false) => (Variational::new().with_sweeps(FINAL_SWEEPS), checkpoint),
            (true, true) => (Variational::new().with_sweeps(earlier.iterations + FINAL_SWEEPS), None),
            (false, _) => (Variational::new(), None),
        };
        let mut estimate = self.fit(solver, all, checkpoint.as_deref(), Stage::Fitting, training)?;
        if checkpoint.is_some() {
            prepend_history(&earlier, &mut estimate.fit);
        }
        Ok(estimate)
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
