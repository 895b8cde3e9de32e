//! The threshold on residuals and the cutoff on singular values, and how they follow the noise down.

use super::start::Start;
use super::{is_thin, sample};
use crate::Observed;
use mc_linalg::internal::vector;

/// A residual of this many standard deviations is an outlier. Gaussian noise gives seven in a million.
pub(super) const DEVIATIONS: f64 = 4.5;
/// The same, as a multiple of the residuals' median size.
pub(super) const MEDIAN_SIZES: f64 = 1.4826 * DEVIATIONS;
/// The cutoff is this multiple of the largest singular value that noise would have.
const NOISE_MARGIN: f64 = 1.2;
/// A step multiplies the thresholds by no less than this.
const FASTEST_FALL: f64 = 0.4;
/// The same for a thin matrix. An outlier leaks into the few entries beside it there, by up to two thirds of its own
/// residual, and the threshold must pass it before it reaches them.
const THIN_FALL: f64 = 0.7;
/// Thresholds that keep this share of their size in a step are at rest.
const AT_REST: f64 = 0.99;
/// However many degrees of freedom a fit has, it is taken to leave this share of the noise in the residual.
const LEAST_UNABSORBED: f64 = 0.05;
/// Outliers that are over a twentieth of the entries would hide in the root mean square that they inflate. So the
/// deviation is taken to be at most this many times the residuals' upper quartile. For Gaussian noise it is 0.87.
const MOST_QUARTILES: f64 = 2.0;

pub(super) struct Thresholds {
    /// A residual beyond this is an outlier.
    pub(super) sparse: f64,
    /// A singular value under this is noise.
    pub(super) cutoff: f64,
    /// The cutoff for noise of deviation 1.
    noise_edge: f64,
    entries: f64,
    density: f64,
    least_noise: f64,
    fall: f64,
    /// Whether `MOST_QUARTILES` applies. In a video it does not: rounding and compression keep most pixels still.
    looks_for_hidden: bool,
}

impl Thresholds {
    pub(super) fn new(observed: &Observed, start: &Start, squares: f64, clustered: bool) -> Self {
        let ((rows, columns), density) = (observed.shape(), observed.density());
        let full_edge = match clustered {
            true => DEVIATIONS * (rows.max(columns) as f64).sqrt(),
            false => NOISE_MARGIN * ((rows as f64).sqrt() + (columns as f64).sqrt()),
        };
        let noise_edge = density.sqrt() * full_edge;
        // The cutoff starts in step with the threshold or above it, so that an outlier meets the threshold first.
        let deviation = deviation(squares, observed.len() as f64, start.freedom)
            .max(start.threshold / DEVIATIONS)
            .max(start.least_noise);
        Self {
            sparse: start.threshold,
            cutoff: noise_edge * deviation,
            noise_edge,
            entries: observed.len() as f64,
            density,
            least_noise: start.least_noise,
            fall: if is_thin((rows, columns)) { THIN_FALL } else { FASTEST_FALL },
            looks_for_hidden: !clustered,
        }
    }

    /// Lowers both towards the noise in the residual of a fit with this `freedom`, of which some `sizes` and the
    /// inliers' `squares` are given. Returns whether either fell.
    pub(super) fn lower(&mut self, sizes: Vec<f64>, squares: f64, freedom: usize) -> bool {
        let entries = self.entries;
        let inlier_share = sizes.iter().filter(|&&size| size <= self.sparse).count() as f64 / sizes.len() as f64;

        // The SVD sees zeros in place of the outliers, whereas an entry is compared with the inliers alone.
        let of_all = deviation(squares, entries, freedom);
        let of_inliers = deviation(squares, (inlier_share * entries).max(1.0), freedom);

        let (cutoff, sparse) = (self.cutoff, self.sparse);
        let sparse_for =
            |deviation: f64| (DEVIATIONS * deviation.max(self.least_noise)).clamp(self.fall * sparse, sparse);
        let have_fallen =
            |new_cutoff: f64, new_sparse: f64| new_cutoff < AT_REST * cutoff || new_sparse < AT_REST * sparse;
        let new_cutoff = (self.noise_edge * of_all.max(self.least_noise)).clamp(self.fall * cutoff, cutoff);
        let mut new_sparse = sparse_for(of_inliers);
        // Large residuals may yet prove to be pattern, so the quartile counts only once the fit has run its course.
        if self.looks_for_hidden && !have_fallen(new_cutoff, new_sparse) {
            new_sparse = sparse_for(of_inliers.min(self.most_deviation(sizes, unabsorbed(entries, freedom))));
        }
        (self.cutoff, self.sparse) = (new_cutoff, new_sparse);
        have_fallen(new_cutoff, new_sparse)
    }

    /// The most that the noise's deviation can be, given the `sizes` of some residuals.
    fn most_deviation(&self, mut sizes: Vec<f64>, unabsorbed: f64) -> f64 {
        // An entry that is met exactly, as in a constant column, says nothing of the noise in the others.
        sizes.retain(|&size| size > self.least_noise);
        if sizes.is_empty() {
            return f64::INFINITY;
        }
        // A fit can meet as many entries as it has degrees of freedom, so the quartile is that of the rest.
        MOST_QUARTILES * sample::quantile(&mut sizes, 1.0 - unabsorbed / 4.0) / unabsorbed.sqrt()
    }

    /// The cutoff for a direction whose left vector is fixed, so that noise has only this `freedom` to make one. Its
    /// length is then that of so many Gaussian numbers, and passes their root by 2 less than once in 300 times.
    pub(super) fn cutoff_for_level(&self, freedom: usize) -> f64 {
        self.cutoff / self.noise_edge * self.density.sqrt() * ((freedom as f64).sqrt() + 2.0)
    }
}

/// A fit absorbs a share of the noise: its degrees of freedom over the entries. This is the rest.
fn unabsorbed(entries: f64, freedom: usize) -> f64 {
    (1.0 - freedom as f64 / entries).max(LEAST_UNABSORBED)
}

fn deviation(squares: f64, entries: f64, freedom: usize) -> f64 {
    (squares / entries / unabsorbed(entries, freedom)).sqrt()
}

/// A threshold that spares the bulk of these values. The median says nothing if most of them are zero.
pub(in crate::robust) fn first_threshold(values: &[f64]) -> f64 {
    Some(DEVIATIONS * vector::robust_deviation(values))
        .filter(|&size| size > 0.0)
        .unwrap_or_else(|| vector::largest(values))
}

/// The part of a residual that is taken for noise.
#[inline]
pub(super) fn inlier(error: f64, threshold: f64) -> f64 {
    if error.abs() <= threshold { error } else { 0.0 }
}

pub(super) fn squared_inliers(residual: &[f64], threshold: f64) -> f64 {
    vector::sum_by(residual, |error| inlier(error, threshold).powi(2))
}
