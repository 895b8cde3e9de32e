//! Robust PCA whose two thresholds follow the noise.

mod correlation;
mod large_rows;
mod lingering;
mod pattern;
mod residual;
mod sample;
mod short_columns;
mod start;
mod thresholds;

pub(super) use thresholds::first_threshold;

use super::{RobustSolver, Separation};
use crate::driver::{Defaults, Step};
use crate::{Observed, Run, Status};
use mc_linalg::{PlusLowRank, Result};
use pattern::Pattern;
use residual::Residual;
use serde::{Deserialize, Serialize};
use start::Start;
use thresholds::{Thresholds, inlier};

const DEFAULTS: Defaults = Defaults { max_iterations: 500, tolerance: 1e-2 };
/// The thresholds fall only when no entry of the fit is still moving by this share of the sparse one. Otherwise large
/// rows, which converge last, would be written off as outliers.
const CAUGHT_UP: f64 = 0.15;
/// A matrix with fewer rows or columns than this is thin. One direction is then a large part of it, and one outlier a
/// large part of a row or a column.
const THIN: usize = 8;

/// Until the thresholds first rest, no entry of a thin table pulls with more than this share of the sparse one. An
/// outlier that is still under the threshold could otherwise turn the leading direction towards itself, and hide. It is
/// over `CAUGHT_UP`, so the threshold waits for a row that is being pulled at this limit.
const CAUTIOUS_PULL: f64 = 1.0 / 6.0;

/// Robust PCA with nothing to choose: hard thresholds on both parts, each set from the noise that is left.
///
/// It starts from the columns' medians, so the data's level is never taken for noise. Each step measures the standard
/// deviation of the residuals that are not outliers. Entries beyond 4.5 deviations go to the sparse part, and singular
/// values under 1.2 times the largest that such noise would have are dropped. Both thresholds only fall. It stops when
/// they have come to rest, and the low-rank part moves by less than the tolerance times the cutoff.
///
/// - With under 8 rows or columns, the leading direction is always kept. At first, each entry's pull is limited.
/// - With over twice as many rows as columns, the cutoff applies to the variation about the columns' levels. If the
///   columns are unrelated, the levels are the whole result. The rank counts them.
/// - A row that ends as mostly outliers, but is a large multiple of the pattern, is fitted on its own scale.
/// - A short column that ends much further from its entries than its median is goes back to that.
///
/// All columns are taken to have the same noise, so scale them first if their units differ. A step costs
/// `O(entries k + (m + n) k^2)` for `k` a little over the rank. It is in single precision if the matrix is
/// large and mostly known, and the noise allows. The defaults are a tolerance of `1e-2` and 500 steps.
///
/// ```
/// use mc_solvers::{AutoRobustPca, RobustSolver};
///
/// let recipe = mc_eval::Synthetic::new((100, 100), 2).with_density(1.0).with_noise(0.1);
/// let problem = mc_eval::corrupted(&recipe, 0.02, 1)?;
/// let parts = AutoRobustPca::new().separate(&problem.observed)?;
/// assert_eq!(parts.fit.matrix.rank(), 2);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct AutoRobustPca {
    clustered: bool,
}

impl AutoRobustPca {
    /// For outliers that are scattered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Expects outliers in clusters, like things that move in a video. Their faint parts add up to directions that
    /// are no noise, and must not pass for the pattern. So the cutoff is that of convex robust PCA: the sparse part's
    /// threshold times the root of the longer side. The leading direction, which is the background, is always kept.
    pub fn with_clustered_outliers(self, clustered: bool) -> Self {
        Self { clustered }
    }
}

impl RobustSolver for AutoRobustPca {
    fn separate_with(&self, data: &Observed, run: Run<'_>) -> Result<Separation> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let observed = problem.data();
        let start = Start::new(&problem, self.clustered)?;
        let mut residual = Residual::new(observed, &start.matrix, start.threshold);
        let mut pattern = Pattern::new(&problem, &start, residual.at_entries(), self.clustered)?;
        let mut thresholds = Thresholds::new(observed, &start, residual.squares, self.clustered);
        // The first step uses the thresholds as they start.
        let mut lagging = true;
        let mut cautious = is_thin(data.shape()) && !self.clustered;

        let mut fit = driver.drive(&problem, start.matrix, |matrix| {
            let mut at_rest = false;
            if !lagging {
                at_rest = !thresholds.lower(residual.sizes(), residual.squares, pattern.freedom());
            }
            if at_rest && cautious {
                (at_rest, cautious) = (false, false);
            }
            let threshold = thresholds.sparse;
            residual.suit(matrix, threshold);
            let limit = cautious.then_some(CAUTIOUS_PULL * threshold);
            let next = residual
                .pull(threshold, limit, |pull| pattern.fit(&PlusLowRank::new(&*matrix, 1.0, pull), &thresholds))?;

            let (moved, furthest) = (next.distance(&*matrix), residual.update(&next, threshold));
            lagging = moved > thresholds.cutoff || furthest > CAUGHT_UP * data.density() * threshold;
            *matrix = next;

            let converged = at_rest && moved <= problem.tolerance * thresholds.cutoff && !pattern.incomplete();
            let (loss, end) = (residual.squares / 2.0, converged.then_some(Status::Converged));
            Ok(Step { objective: loss, loss, width: pattern.width(), end, ..Step::default() })
        })?;

        let matrix = fit.matrix.scaled(problem.unit.recip());
        let levels = (thresholds.cutoff, thresholds.sparse);
        let outlier = |error| error - inlier(error, thresholds.sparse);
        // Without a short column or a row of outliers there is nothing to mend, and the other errors are of no use.
        if start.fallbacks.iter().all(Option::is_none)
            && let Some(suspects) = residual.suspects(thresholds.sparse)?
        {
            let errors = suspects.with_values(suspects.residual(&matrix))?;
            return Separation::of(&problem, fit, &errors, levels, outlier);
        }
        let mut residual = residual.into_errors(&matrix);
        if fit.iterations > 0 && fit.status != Status::Diverged {
            let refitted = large_rows::refit(observed, thresholds.sparse, &matrix, &mut residual)?;
            let latest = refitted.as_ref().unwrap_or(&matrix);
            let reined_in =
                short_columns::rein_in(observed, &start.fallbacks, thresholds.sparse, latest, &mut residual)?;
            if let Some(mended) = reined_in.or(refitted) {
                fit.matrix = mended.scaled(problem.unit);
            }
        }
        Separation::of(&problem, fit, &observed.with_values(residual)?, levels, outlier)
    }
}

fn is_thin((rows, columns): (usize, usize)) -> bool {
    rows.min(columns) < THIN
}
