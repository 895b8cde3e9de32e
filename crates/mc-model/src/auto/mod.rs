//! The default: which solver suits this data.
//!
//! The choice rests on the data's shape and on errors, never on which data set it is.

mod contest;
mod exact;
mod noisy;
mod recipe;

pub(crate) use noisy::among;

use crate::SolverKind;
use crate::fitting::{Job, Outcome};
use exact::Attempt;
use mc_linalg::{Observed, Result};

/// The covariance is a candidate while one sweep of it takes at most this many operations for each entry, or
/// this many in all.
const SWEEP_WORK_PER_ENTRY: f64 = 3000.0;
const SMALL_SWEEP: f64 = 1e8;
/// Its sweeps crawl when most cells are gaps, which is bearable only with this few in a row.
const FEW_GAPS: f64 = 25.0;

pub(crate) fn choose(job: &mut Job<'_>) -> Result<Outcome> {
    // 1. If a low-rank matrix meets every entry, with fewer degrees of freedom than entries, it is the answer.
    let near_miss = match exact::attempt(job)? {
        Attempt::Exact(outcome) => return Ok(*outcome),
        Attempt::Failed(near_miss) => near_miss,
    };

    // 2. A bare matrix of a given rank is a least-squares problem.
    if job.is_raw() && job.settings.given.rank.is_some() {
        let reason = Some("A raw fit of a given rank is a least-squares problem.".to_owned());
        return Ok(Outcome { reason, ..job.run_low_rank(SolverKind::GaussNewton)? });
    }

    // 3. Otherwise the data is noisy. Variational Bayes suits any shape, and a covariance may do better on a table.
    let rank_is_free = job.settings.given.limit(job.settings.limits).max_rank().is_none();
    match rank_is_free && !job.is_raw() && suits_a_covariance(job.observed) {
        true => among(job, &[SolverKind::Covariance, SolverKind::Variational], near_miss),
        false => among(job, &[SolverKind::Variational], near_miss),
    }
}

/// Whether most pairs of columns are seen together often, and the columns are few enough to afford.
fn suits_a_covariance(observed: &Observed) -> bool {
    let (rows, columns) = (observed.shape().0 as f64, observed.shape().1 as f64);
    let gaps = (1.0 - observed.density()) * columns;
    let work = rows * (gaps.powi(3) + 4.0 * columns * columns) + 4.0 * columns.powi(3);
    let together = rows * observed.density().powi(2);
    let settles = gaps <= FEW_GAPS.max(columns / 2.0);
    together >= 2.0
        && 2.0 * rows >= columns
        && settles
        && work <= SMALL_SWEEP.max(SWEEP_WORK_PER_ENTRY * observed.len() as f64)
}
