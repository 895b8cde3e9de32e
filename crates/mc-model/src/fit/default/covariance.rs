//! The candidate for a table with few columns: a shrunk covariance of them.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist};
use super::estimator::Estimator;
use crate::fit::factorization::Factorization;
use crate::fit::holdout::Fold;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::watch::Stage;
use mc_linalg::{Observed, Result};
use mc_solvers::Covariance;

pub(super) const CANDIDATE: Candidate = Candidate {
    applies,
    cost,
    method: Method::Compared(Contestant {
        solver: ShrunkCovariance::SOLVER,
        noun: "a covariance of the columns",
        scaling: |_| Some(Scaling::Columns),
        tune,
    }),
};

/// A pair of columns must be seen together in this many rows, on average, to have a covariance at all.
const FEWEST_ROWS_TOGETHER: f64 = 2.0;
/// With more columns than this for each row, most of the covariance would be the shrinkage's guess.
const MOST_COLUMNS_PER_ROW: f64 = 2.0;
/// Its sweeps crawl when most cells are gaps, which is bearable only with this few in a row.
const FEW_GAPS: f64 = 25.0;
/// The search starts at the solver's own default.
const USUAL_SHRINKAGE: f64 = Covariance::USUAL_SHRINKAGE;
/// Rungs of the ladder of shrinkages are this factor apart, since the error changes slowly with it.
const RUNG: f64 = 4.0;
/// The ladder has this many rungs each way, which reach from almost no shrinkage to that of 20,000 rows.
const RUNGS: i32 = 6;

/// A covariance has no rank to cap and must scale its columns, and most pairs of them must be seen together.
fn applies(training: &Training<'_>) -> bool {
    let Training { observed, settings, .. } = training;
    if settings.capped_limits().max_rank().is_some() || settings.is_raw() {
        return false;
    }
    let (rows, columns) = (observed.shape().0 as f64, observed.shape().1 as f64);
    let rows_together = rows * observed.density().powi(2);
    let settles = gaps_in_a_row(observed) <= FEW_GAPS.max(columns / 2.0);
    rows_together >= FEWEST_ROWS_TOGETHER && columns <= MOST_COLUMNS_PER_ROW * rows && settles
}

/// Each row solves for its gaps and adds to the covariance, which is then inverted.
fn cost(observed: &Observed) -> Cost {
    let (rows, columns) = (observed.shape().0 as f64, observed.shape().1 as f64);
    let for_a_row = gaps_in_a_row(observed).powi(3) + 4.0 * columns * columns;
    let for_the_inverse = 4.0 * columns.powi(3);
    Cost::Operations(rows * for_a_row + for_the_inverse)
}

fn gaps_in_a_row(observed: &Observed) -> f64 {
    (1.0 - observed.density()) * observed.shape().1 as f64
}

/// Walks the ladder of shrinkages down while that pays, or else up.
fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    if let Some(shrinkage) = contest.training.settings.given.lambda {
        return Ok(contest.evaluate(ShrunkCovariance { shrinkage })?.into_finalist());
    }
    let mut best = contest.evaluate(ShrunkCovariance { shrinkage: USUAL_SHRINKAGE })?;
    for factor in [RUNG.recip(), RUNG] {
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
        let (gaussian, fit) = training.watch.run(stage, limits, None, |run| solver.learn(entries, run))?;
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
        self.fit(&fold.train, Stage::Tuning, training)
    }

    fn refit(
        &self,
        first_fold: Factorization,
        entries: &Observed,
        training: &mut Training<'_>,
    ) -> Result<Factorization> {
        // It starts cold, and the fold's estimate is as large as the table.
        drop(first_fold);
        self.fit(entries, Stage::Fitting, training)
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
