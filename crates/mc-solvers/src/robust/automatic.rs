//! Robust PCA whose two thresholds follow the noise.

use super::{RobustSolver, Separation};
use crate::driver::{Defaults, Step};
use crate::parts::Subspace;
use crate::{Observed, Run, Status, Svd};
use mc_linalg::internal::vector;
use mc_linalg::{PlusLowRank, Result, Sparse, degrees_of_freedom};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 500, tolerance: 1e-2 };
/// A residual of this many standard deviations is an outlier. Gaussian noise gives seven in a million.
const DEVIATIONS: f64 = 4.5;
/// The cutoff is this multiple of the largest singular value that noise would have.
const NOISE_MARGIN: f64 = 1.2;
/// The thresholds fall no faster than this, and only when no entry of the fit is still moving by this share of
/// the sparse one. Otherwise large rows, which converge last, would be written off as outliers.
const FASTEST_FALL: f64 = 0.4;
const CAUGHT_UP: f64 = 0.15;
/// Noise under this share of the data is rounding error.
const LEAST_NOISE: f64 = 1e-10;

/// Robust PCA with nothing to choose: hard thresholds on both parts, each set from the noise that is left.
///
/// Each step measures the residual's standard deviation by its median. Entries beyond 4.5 deviations go to the
/// sparse part, and singular values under 1.2 times the largest that such noise would have are dropped. Both
/// thresholds only fall. It stops when they have come to rest, and the low-rank part moves by less than the
/// tolerance times the cutoff. A step costs `O(entries k + (m + n) k^2)` for `k` a little over the rank. The defaults
/// are a tolerance of `1e-2` and 500 steps.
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
    /// threshold times the root of the longer side.
    pub fn with_clustered_outliers(self, clustered: bool) -> Self {
        Self { clustered }
    }
}

/// A threshold that spares the bulk of these values. The median says nothing if most of them are zero.
pub(super) fn first_threshold(values: &[f64]) -> f64 {
    Some(DEVIATIONS * vector::robust_deviation(values))
        .filter(|&size| size > 0.0)
        .unwrap_or_else(|| vector::largest(values))
}

impl RobustSolver for AutoRobustPca {
    fn separate_with(&self, data: &Observed, run: Run<'_>) -> Result<Separation> {
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let ((rows, columns), entries) = (data.shape(), data.len() as f64);
        let (observed, mut subspace) = (problem.data(), Subspace::new(&problem, Svd::Power(1))?);
        let mut residual = observed.residual(&problem.start());
        let least = LEAST_NOISE * first_threshold(observed.values()) / DEVIATIONS;
        let noise_edge = data.density().sqrt()
            * match self.clustered {
                true => DEVIATIONS * (rows.max(columns) as f64).sqrt(),
                false => NOISE_MARGIN * ((rows as f64).sqrt() + (columns as f64).sqrt()),
            };
        let mut threshold = first_threshold(&residual);
        let (mut cutoff, mut lagging, mut inliers) = (None, false, squared_inliers(&residual, threshold));

        let fit = driver.drive(&problem, problem.start(), |matrix| {
            // A fit absorbs a share of the noise: its degrees of freedom over the entries.
            let freedom = degrees_of_freedom((rows, columns), matrix.rank()) as f64;
            let unabsorbed = (1.0 - freedom / entries).max(0.05).sqrt();
            let deviation = ((inliers / entries).sqrt() / unabsorbed).max(least);

            let before = (cutoff.unwrap_or(noise_edge * deviation), threshold);
            let fall = if lagging { 1.0 } else { FASTEST_FALL };
            let level = *cutoff.insert((noise_edge * deviation).clamp(fall * before.0, before.0));
            threshold = (DEVIATIONS * deviation).clamp(fall * threshold, threshold);

            let shrink =
                |value: &mut f64| *value = if *value > level { *value - level * (level / *value) } else { 0.0 };
            let pull = vector::map(&residual, |error| inlier(error, threshold));
            let next = subspace
                .threshold(&PlusLowRank::new(&*matrix, 1.0, &Sparse::new(observed, &pull)), |spectrum| {
                    spectrum.iter_mut().for_each(shrink)
                })?;
            let (moved, earlier) =
                (next.distance(&*matrix), std::mem::replace(&mut residual, observed.residual_in(&next, pull)));
            let furthest = || vector::max_pairs(&residual, &earlier, |new, old| (new - old).abs());

            (*matrix, inliers) = (next, squared_inliers(&residual, threshold));
            lagging = moved > level || furthest() > CAUGHT_UP * data.density() * threshold;
            let at_rest = fall < 1.0
                && level >= 0.99 * before.0
                && threshold >= 0.99 * before.1
                && moved <= problem.tolerance * level;
            let end = (at_rest && !subspace.incomplete()).then_some(Status::Converged);
            Ok(Step { objective: inliers / 2.0, loss: inliers / 2.0, width: subspace.width(), end, ..Step::default() })
        })?;
        let levels = (cutoff.unwrap_or(0.0), threshold);
        Separation::of(&problem, fit, residual, levels, |error| error - inlier(error, threshold))
    }
}

/// The part of a residual that is taken for noise.
#[inline]
fn inlier(error: f64, threshold: f64) -> f64 {
    if error.abs() <= threshold { error } else { 0.0 }
}

fn squared_inliers(residual: &[f64], threshold: f64) -> f64 {
    vector::sum_by(residual, |error| inlier(error, threshold).powi(2))
}
