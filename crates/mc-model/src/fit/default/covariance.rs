//! The candidate for a table with few columns: a shrunk covariance of them.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist, always};
use super::estimator::Estimator;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::mixture::affords;
use crate::fit::sampling::{sample_size, scattered, some_rows};
use crate::fit::scaling::scaled::TrainingSet;
use crate::fit::scaling::stats::column_stats;
use crate::fit::training::Training;
use crate::levels::Levels;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::{Observed, Random, Result};
use mc_solvers::{Covariance, Limits};

pub(super) const CANDIDATE: Candidate = Candidate {
    applies: |training| applies(training) && !is_dear(training.observed),
    cost: |observed| Cost::Operations(operations(observed)),
    method: Method::Compared(CONTESTANT),
};

/// Where its sweeps are dear it comes after the factors, and is tuned only if a few sweeps from their fills beat them.
pub(super) const DEAR_CANDIDATE: Candidate = Candidate {
    applies: |training| applies(training) && is_dear(training.observed),
    method: Method::Compared(Contestant { is_promising: improves_on_factors, ..CONTESTANT }),
    ..CANDIDATE
};

const CONTESTANT: Contestant = Contestant {
    solver: ShrunkCovariance::SOLVER,
    noun: "a covariance of the columns",
    scaling: |_| Some(Scaling::Columns),
    tune,
    is_promising: always,
};

/// A sweep is dear at this many operations in all, and for each entry. That is from about 120 columns.
const DEAR: f64 = 3e8;
const DEAR_PER_ENTRY: f64 = 700.0;
/// The test of a dear one makes this many sweeps, with this shrinkage for each column, and must gain this share.
const TEST_SWEEPS: usize = 1;
const TEST_SHRINKAGE: f64 = 0.25;
const TEST_GAIN: f64 = 0.01;
/// A pair of columns must be seen together in this many rows, on average, to have a covariance at all.
const FEWEST_ROWS_TOGETHER: f64 = 2.0;
/// With this many rows together for each column, not knowing the covariance adds under 0.2% to the error.
const AMPLE_ROWS_PER_COLUMN: f64 = 300.0;
/// The search starts at the solver's own default.
const USUAL_SHRINKAGE: f64 = Covariance::USUAL_SHRINKAGE;
/// Rungs of the ladder of shrinkages are this factor apart, since the error changes slowly with it.
const RUNG: f64 = 4.0;
/// The ladder has this many rungs each way, which reach from almost no shrinkage to that of 20,000 rows.
const RUNGS: i32 = 6;
/// A long table is learned from this many times the rows that chose the shrinkage, and then filled in one pass.
const SAMPLES_TO_LEARN_FROM: usize = 3;

/// A covariance has no rank to cap and must scale its columns, and most pairs of them must be seen together.
fn applies(training: &Training<'_>) -> bool {
    let Training { observed, settings, .. } = training;
    if settings.capped_limits().max_rank().is_some() || settings.is_raw() {
        return false;
    }
    let (rows, columns) = (observed.shape().0 as f64, observed.shape().1 as f64);
    let settles = affords::settles(observed.shape().1, 1.0 - observed.density());
    rows_together(observed) >= FEWEST_ROWS_TOGETHER && columns <= affords::MOST_COLUMNS_PER_ROW as f64 * rows && settles
}

/// Whether it is tried, and has so many rows that no factors could predict clearly better. Ratings are an exception,
/// since factors also learn from what was rated.
pub(super) fn leaves_nothing_to_factors(training: &Training<'_>) -> bool {
    let are_ratings = training.levels.is_some_and(Levels::are_ratings);
    has_ample_rows(training.observed) && !are_ratings && CANDIDATE.is_worth_trying(training)
}

fn has_ample_rows(observed: &Observed) -> bool {
    rows_together(observed) >= AMPLE_ROWS_PER_COLUMN * observed.shape().1 as f64
}

/// The rows in which a pair of columns is seen together, on average.
fn rows_together(observed: &Observed) -> f64 {
    observed.shape().0 as f64 * observed.density().powi(2)
}

/// Each row solves for its gaps and adds to the covariance, which is then inverted.
fn operations(observed: &Observed) -> f64 {
    let (rows, columns) = (observed.shape().0 as f64, observed.shape().1 as f64);
    let for_a_row = ((1.0 - observed.density()) * columns).powi(3) + 4.0 * columns * columns;
    let for_the_inverse = 4.0 * columns.powi(3);
    rows * for_a_row + for_the_inverse
}

pub(super) fn is_dear(observed: &Observed) -> bool {
    operations(observed) > DEAR.max(DEAR_PER_ENTRY * observed.len() as f64)
}

/// Whether it is among the default's contestants.
pub(super) fn is_contestant(training: &Training<'_>) -> bool {
    [CANDIDATE, DEAR_CANDIDATE].iter().any(|candidate| candidate.is_worth_trying(training))
}

fn improves_on_factors(contest: &mut Contest<'_, '_>) -> Result<bool> {
    let Some((start, to_beat)) = contest.factors.take() else { return Ok(true) };
    let train = contest.holdout.folds[0].train.scaled()?;
    let solver = Covariance::new().with_shrinkage(TEST_SHRINKAGE * train.shape().1 as f64);
    let limits = Limits::new().with_max_iterations(TEST_SWEEPS);
    let watch = &mut contest.training.watch;
    let (gaussian, fit) =
        watch.run(Stage::Tuning, limits, Some(&start), |run| solver.learn_without_estimate(train, run))?;
    let errors = contest.holdout.errors(&[Factorization::of_gaussian(&gaussian, fit, train)?]);
    Ok(contest.holdout.rmse(&errors) < to_beat * (1.0 - TEST_GAIN))
}

/// Walks the ladder of shrinkages down while that pays, or else up, if the rows are few enough for that to help.
fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    if let Some(shrinkage) = contest.training.settings.given.lambda {
        return Ok(contest.evaluate(ShrunkCovariance { shrinkage })?.into_finalist());
    }
    let mut best = contest.evaluate(ShrunkCovariance { shrinkage: USUAL_SHRINKAGE })?;
    let directions = if has_ample_rows(contest.training.observed) { &[1.0 / RUNG][..] } else { &[1.0 / RUNG, RUNG] };
    for factor in directions {
        let mut paid = false;
        for rung in 1..=RUNGS {
            if contest.is_interrupted() {
                break;
            }
            let next = contest.evaluate(ShrunkCovariance { shrinkage: USUAL_SHRINKAGE * factor.powi(rung) })?;
            if !next.beats(&best) {
                break;
            }
            best = next;
            paid = true;
        }
        if paid {
            break;
        }
    }
    Ok(best.into_finalist())
}

struct ShrunkCovariance {
    shrinkage: f64,
}

impl ShrunkCovariance {
    fn fit(&self, entries: &Observed, stage: Stage, training: &mut Training<'_>) -> Result<Factorization> {
        let solver = Covariance::new().with_shrinkage(self.shrinkage);
        let limits = training.settings.capped_limits();
        let (rows, columns) = entries.shape();
        let size = SAMPLES_TO_LEARN_FROM * sample_size(entries);
        let learned_from = if size < rows {
            let random = &mut Random::new(training.settings.seed, "covariance's rows");
            some_rows(entries, &scattered(entries, &column_stats(entries), size, random))?
        } else {
            entries.clone()
        };
        let (gaussian, mut fit) =
            training.watch.run(stage, limits, None, |run| solver.learn_without_estimate(&learned_from, run))?;
        fit.history.iter_mut().for_each(|record| record.rank = rows.min(columns));
        Factorization::of_gaussian(&gaussian, fit, entries)
    }
}

impl Estimator for ShrunkCovariance {
    const SOLVER: SolverKind = SolverKind::Covariance;

    type Estimate = Factorization;

    fn parameters(&self, _: &Factorization) -> Parameters {
        Parameters { lambda: Some(self.shrinkage), ..Parameters::default() }
    }

    fn fit_fold(&self, fold: &Fold, training: &mut Training<'_>) -> Result<Factorization> {
        self.fit(fold.train.scaled()?, Stage::Tuning, training)
    }

    fn refit(
        &self,
        first_fold: Factorization,
        all: &TrainingSet,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        // It starts cold, and the fold's estimate is as large as the table.
        drop(first_fold);
        self.fit(all.scaled()?, Stage::Fitting, training)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_shrinkage_is_the_solvers_own() {
        assert_eq!(Covariance::new(), Covariance::new().with_shrinkage(USUAL_SHRINKAGE));
    }
}
