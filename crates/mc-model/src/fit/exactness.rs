//! Whether a fit meets every row and every column on its own scale.
//!
//! A residual that is small beside the whole matrix proves little: two huge rows, or a large level, can make up all
//! of its norm. So each error is compared with its own row and its own column, in the data's units.

use super::scaling::stats::ColumnStats;
use mc_linalg::Observed;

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
/// The pass is bound by memory, and gains little from more bands than this.
const MOST_BANDS: usize = 8;

/// Whether these `errors`, one at each entry, are in keeping with a relative residual of `share` in every row and
/// column. It takes one pass.
pub(super) fn meets_each_line(observed: &Observed, stats: &[ColumnStats], errors: &[f64], share: f64) -> bool {
    let shares =
        Shares { size: LOOSEST.min(SLACK_FOR_SIZE * share), variation: LOOSEST.min(SLACK_FOR_VARIATION * share) };
    let in_columns: Vec<f64> =
        stats.iter().map(|column| shares.allowed(column.least, column.most, column.count)).collect();

    let lost_in_bands = observed.map_bands(MOST_BANDS, |rows| {
        let mut lost = 0;
        for row in rows {
            let entries = observed.row_range(row);
            let columns = &observed.columns()[entries.clone()];
            lost += shares.lost_in_row(&observed.values()[entries.clone()], &errors[entries], columns, &in_columns)?;
        }
        Some(lost)
    });
    let lost: Option<usize> = lost_in_bands.into_iter().sum();
    lost.is_some_and(|lost| lost as f64 <= MOST_LOST * observed.len() as f64)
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
