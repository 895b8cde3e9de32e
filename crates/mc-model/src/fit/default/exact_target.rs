//! The entries that an exact fit must meet, and the test of whether it meets them as a whole.

use crate::fit::factorization::Factorization;
use crate::fit::noise::EXACT;
use crate::fit::scaling::balance::Balance;
use crate::fit::scaling::stats::{ColumnStats, column_stats, overall_mean};
use crate::fit::training::Training;
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Observed, Result, degrees_of_freedom};
use mc_solvers::Fit;
use std::ops::Range;

/// Rows or columns whose sizes differ more than this are scaled, or the small ones would pass for rounding error.
const UNEVEN: f64 = 1000.0;
/// Data of any other size is scaled by a power of two, which changes no digit, so that its squares stay in range.
const ORDINARY_SIZES: Range<f64> = 1e-20..1e20;
/// With no more entries than this for each degree of freedom, a wrong matrix can come near them all.
const SCARCE_OVERSAMPLING: f64 = 1.5;
/// So the test is then stricter.
const EXACT_IF_SCARCE: f64 = 1e-3 * EXACT;

/// The entries to meet. They are not centred, which would raise their rank.
pub(super) struct Target {
    pub(super) entries: Observed,
    pub(super) transform: Transform,
    pub(super) scaling: Scaling,
    /// The relative residual that the user accepts, or 0.
    pub(super) tolerance: f64,
    /// The entries' spread about their columns' means, as a share of their size. A large offset is easily met.
    pub(super) variation: f64,
    /// The scales that the entries were divided by, as far as `transform` does not hold them.
    balance: Option<Balance>,
}

impl Target {
    pub(super) fn new(training: &Training<'_>) -> Result<Self> {
        let Training { observed, settings, stats, .. } = training;
        let (least, most) = range_of_sizes(stats);
        let mut transform = Transform::identity(observed.shape());
        let mut scaling = Scaling::Raw;
        if !settings.is_raw() {
            transform.mean = overall_mean(stats);
        }
        if !settings.is_raw() && most > UNEVEN * least {
            transform.column_scales = stats.iter().map(size).collect();
            scaling = Scaling::Columns;
        } else if most > 0.0 && !ORDINARY_SIZES.contains(&most) {
            transform.column_scales.fill(vector::power_of_two(most));
        }

        let is_unscaled = transform.column_scales.iter().all(|&scale| scale == 1.0);
        let entries = if is_unscaled { Observed::clone(observed) } else { transform.apply(observed)? };
        let variation = if settings.is_raw() { 1.0 } else { variation(stats, &transform.column_scales) };
        let tolerance = settings.limits.tolerance().unwrap_or(0.0);
        Ok(Self { entries, transform, scaling, tolerance, variation, balance: None })
    }

    /// The entries with every row and every column brought to one size.
    pub(super) fn balanced(training: &Training<'_>) -> Result<Self> {
        let Training { observed, settings, stats, .. } = training;
        let mut balance = Balance::of(observed);
        let entries = observed.par_map(|row, column, value| balance.apply(row, column, value))?;
        let ones = vec![1.0; stats.len()];
        let variation = if settings.is_raw() { 1.0 } else { variation(&column_stats(&entries), &ones) };

        // The model's factors are squared, so the common size goes to the transform, where it cannot overflow.
        let unit = vector::power_of_two(vector::largest(&balance.rows));
        balance.rows = vector::map(&balance.rows, |scale| scale / unit);
        balance.columns = vector::map(&balance.columns, |scale| scale * unit);
        let mut transform = Transform::identity(observed.shape());
        let mut scaling = Scaling::Raw;
        if !settings.is_raw() {
            transform.mean = overall_mean(stats);
            scaling = Scaling::Columns;
        }
        if !settings.is_raw() || !ORDINARY_SIZES.contains(&unit) {
            transform.column_scales = std::mem::replace(&mut balance.columns, ones);
        }
        let tolerance = settings.limits.tolerance().unwrap_or(0.0);
        Ok(Self { entries, transform, scaling, tolerance, variation, balance: Some(balance) })
    }

    pub(super) fn is_balanced(&self) -> bool {
        self.balance.is_some()
    }

    /// Whether some rows or columns are so small that they would pass for rounding error. Zeros do not count.
    pub(super) fn is_uneven(&self, stats: &[ColumnStats]) -> bool {
        let (least_column, greatest_column) = range_of_sizes(stats);
        if self.scaling == Scaling::Raw && greatest_column > UNEVEN * least_column {
            return true;
        }
        let mut least = f64::INFINITY;
        let mut most: f64 = 0.0;
        for row in 0..self.entries.shape().0 {
            let size = vector::rms(&self.entries.values()[self.entries.row_range(row)]);
            if size > 0.0 {
                least = least.min(size);
                most = most.max(size);
            }
        }
        most > UNEVEN * least
    }

    /// The factors of `fit`, in the units of `transform`.
    pub(super) fn factorization(&self, fit: Fit) -> Result<Factorization> {
        let residual = self.misfit(&fit) * self.variation * vector::rms(self.entries.values());
        let factorization = Factorization::with_residual(fit, residual, self.entries.len());
        match &self.balance {
            Some(balance) => factorization.unbalanced(balance),
            None => Ok(factorization),
        }
    }

    /// The residual of `fit`, as a share of the entries' variation.
    pub(super) fn misfit(&self, fit: &Fit) -> f64 {
        fit.history.last().map_or(f64::INFINITY, |last| last.relative_residual / self.variation)
    }

    /// The number of entries for each of the degrees of freedom of `fit`.
    pub(super) fn oversampling(&self, fit: &Fit) -> f64 {
        self.entries.len() as f64 / self.freedom(fit).max(1) as f64
    }

    /// Whether `fit` meets the entries as a whole, exactly or to within the user's tolerance.
    pub(super) fn accepts(&self, fit: &Fit) -> bool {
        let is_tolerated = self.misfit(fit) <= self.tolerance / self.variation;
        self.is_exact(fit) || (is_tolerated && self.freedom(fit) < self.entries.len())
    }

    /// Whether it does so exactly.
    pub(super) fn is_exact(&self, fit: &Fit) -> bool {
        let (freedom, entries) = (self.freedom(fit), self.entries.len());
        let is_scarce = entries as f64 <= SCARCE_OVERSAMPLING * freedom as f64;
        let allowed = if is_scarce { EXACT_IF_SCARCE } else { EXACT };
        freedom < entries && self.misfit(fit) <= allowed
    }

    /// The norm that the residual of `fit` would have over all the cells.
    pub(super) fn residual(&self, fit: &Fit) -> f64 {
        self.misfit(fit) * self.variation * fit.matrix.norm()
    }

    /// The residual of `fit` as a share of its weakest direction, which is about how far that may be off.
    pub(super) fn blur(&self, fit: &Fit) -> f64 {
        fit.matrix.singular_values().last().map_or(0.0, |weakest| self.residual(fit) / weakest)
    }

    fn freedom(&self, fit: &Fit) -> usize {
        degrees_of_freedom(self.entries.shape(), fit.matrix.rank())
    }
}

/// The root mean square of a column's values.
fn size(column: &ColumnStats) -> f64 {
    column.deviation.hypot(column.mean)
}

/// The least and the greatest size among the columns that have a value other than zero.
fn range_of_sizes(stats: &[ColumnStats]) -> (f64, f64) {
    let mut least = f64::INFINITY;
    let mut most: f64 = 0.0;
    for column in stats {
        let size = size(column);
        if column.count > 0 && size > 0.0 {
            least = least.min(size);
            most = most.max(size);
        }
    }
    (least, most)
}

/// The norm of the scaled entries about their columns' means, over their norm about zero. It is 1 if none varies.
fn variation(stats: &[ColumnStats], scales: &[f64]) -> f64 {
    let mut about_means = Vec::new();
    let mut about_zero = Vec::new();
    for (column, scale) in stats.iter().zip(scales) {
        let weight = (column.count as f64).sqrt();
        let scale = scale.max(f64::MIN_POSITIVE);
        about_means.push(weight * column.deviation / scale);
        about_zero.push(weight * size(column) / scale);
    }
    let share = vector::norm(&about_means) / vector::norm(&about_zero);
    if share > 0.0 { share } else { 1.0 }
}
