//! Whether a fit meets every row and every column on its own scale.
//!
//! A residual that is small beside the whole matrix proves little: two huge rows, or a large level, can make up all
//! of its norm. So each error is compared with its own row and its own column, in the data's units.

use super::scaling::stats::ColumnStats;
use mc_linalg::Observed;
use std::ops::Range;

/// The worst error of a row or column may be this many times the share that is asked of the whole.
const SLACK_FOR_SIZE: f64 = 10.0;
/// Rounding goes by a value's size and not by its variation, so there is more room against that.
const SLACK_FOR_VARIATION: f64 = 100.0;
/// However loose the tolerance, an error of more than this share is not a value met.
const LOOSEST: f64 = 0.1;
/// Two values may be near each other by chance, so it takes this many to show a variation.
const FEWEST_TO_VARY: usize = 3;
/// A difference under this share of a value is left by arithmetic, as in a column of shares that are summed to 1.
const ARITHMETIC: f64 = 1e-13;
/// Some values are near zero by chance. If more than this share are lost in their errors, they are a part of the
/// matrix that huge rows and huge columns hide between them.
const MOST_LOST: f64 = 0.25;

/// The test of whether errors are in keeping with a relative residual in every row and column. It takes one pass.
pub(super) struct LineTest<'a> {
    observed: &'a Observed,
    shares: Shares,
    /// The largest error that each column allows.
    in_columns: Vec<f64>,
}

impl<'a> LineTest<'a> {
    /// For a relative residual of `share`.
    pub(super) fn new(observed: &'a Observed, stats: &[ColumnStats], share: f64) -> Self {
        let shares =
            Shares { size: LOOSEST.min(SLACK_FOR_SIZE * share), variation: LOOSEST.min(SLACK_FOR_VARIATION * share) };
        let in_columns = stats.iter().map(|column| shares.allowed(column.least, column.most, column.count)).collect();
        Self { observed, shares, in_columns }
    }

    /// Whether these `errors`, one at each entry, pass.
    pub(super) fn passes(&self, errors: &[f64]) -> bool {
        self.passes_with([self.lost_in(0..self.observed.shape().0, errors)])
    }

    /// How many values of some rows are lost in their `errors`, or `None` if an error is more than is allowed.
    pub(super) fn lost_in(&self, rows: Range<usize>, mut errors: &[f64]) -> Option<usize> {
        let mut lost = 0;
        for entries in rows.map(|row| self.observed.row_range(row)) {
            let (values, columns) = (&self.observed.values()[entries.clone()], &self.observed.columns()[entries]);
            let own = errors.split_off(..values.len())?;
            lost += self.shares.lost_in_row(values, own, columns, &self.in_columns)?;
        }
        Some(lost)
    }

    /// Whether the errors pass, given what is [lost in](Self::lost_in) each band of rows.
    pub(super) fn passes_with(&self, lost: impl IntoIterator<Item = Option<usize>>) -> bool {
        let lost: Option<usize> = lost.into_iter().sum();
        lost.is_some_and(|lost| lost as f64 <= MOST_LOST * self.observed.len() as f64)
    }
}

/// The shares of a line's size, and of its variation, that an error may reach.
struct Shares {
    size: f64,
    variation: f64,
}

impl Shares {
    /// The largest error for a row or column that has `count` values in this range.
    fn allowed(&self, least: f64, most: f64, count: usize) -> f64 {
        let size = most.max(-least);
        // Zeros have no scale. The lines that cross them judge their errors.
        if size <= 0.0 {
            return f64::INFINITY;
        }
        let varies = count >= FEWEST_TO_VARY && most - least > ARITHMETIC * size;
        if varies { f64::min(self.size * size, self.variation * (most - least)) } else { self.size * size }
    }

    /// How many of a row's values are lost in their errors, or `None` if one is more than the row or its column allows.
    fn lost_in_row(&self, values: &[f64], errors: &[f64], columns: &[u32], in_columns: &[f64]) -> Option<usize> {
        let mut least = f64::INFINITY;
        let mut most = f64::NEG_INFINITY;
        let mut worst = 0.0;
        for ((&value, error), &column) in values.iter().zip(errors).zip(columns) {
            let error = error.abs();
            if error.is_nan() || error > in_columns[column as usize] {
                return None;
            }
            // A plain comparison is quicker than `min` and `max`.
            least = if value < least { value } else { least };
            most = if value > most { value } else { most };
            worst = if error > worst { error } else { worst };
        }
        if worst > self.allowed(least, most, values.len()) {
            return None;
        }

        let negligible = f64::EPSILON * most.max(-least);
        let is_lost =
            |(value, error): &(&f64, &f64)| (error.abs() > self.variation * value.abs()) & (value.abs() > negligible);
        Some(values.iter().zip(errors).filter(is_lost).count())
    }
}
