//! Whether the held-out error hides what happens to the small rows.
//!
//! A root mean square is set by the largest rows. Where those are a thousand times the others, it can look good while
//! the fills of the others are nonsense.

use crate::summary::Warning;
use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// A row under this share of the rows' root mean square size has a hundredth of the weight in a squared error.
const SMALL: f64 = 0.1;
/// An error of this share of the row's largest value is about what a fill of zero would make.
const FAR_OFF: f64 = 0.5;
/// The warning is given when this share of all the held-out values are far off in small rows.
const NOTABLE_SHARE: f64 = 0.1;
/// They must be in this many rows, since one odd row says little of a table.
const FEWEST_ROWS: usize = 3;

/// Counts the held-out values that were missed in small rows.
pub(super) struct SmallRows {
    /// Each column's typical magnitude, so that no column's unit makes a row seem large.
    units: Vec<f64>,
    /// Each row's largest magnitude, in those units. It is 0 for a row that cannot be judged.
    sizes: Vec<f64>,
    small_under: f64,
    /// The row of each value that was missed.
    missed_in: Vec<usize>,
    held_out: usize,
}

impl SmallRows {
    pub(super) fn of(observed: &Observed) -> Self {
        let units = geometric_means(observed);
        let mut sizes = Vec::new();
        for row in 0..observed.shape().0 {
            let magnitudes = observed.row(row).map(|(column, value)| value.abs() / units[column]);
            // A single value may be small by chance.
            sizes.push(if magnitudes.len() > 1 { magnitudes.fold(0.0, f64::max) } else { 0.0 });
        }
        let small_under = SMALL * vector::rms(&sizes);
        Self { units, sizes, small_under, missed_in: Vec::new(), held_out: 0 }
    }

    /// Takes in the `errors` at the held-out entries `test`.
    pub(super) fn count(&mut self, test: &Observed, errors: &[f64]) {
        self.held_out += test.len();
        for ((row, column, _), error) in test.iter().zip(errors) {
            let size = self.sizes[row];
            let is_small = size > 0.0 && size < self.small_under;
            if is_small && error.abs() / self.units[column] > FAR_OFF * size {
                self.missed_in.push(row);
            }
        }
    }

    pub(super) fn warning(self) -> Option<Warning> {
        let Self { mut missed_in, held_out, .. } = self;
        let missed = missed_in.len();
        missed_in.sort_unstable();
        missed_in.dedup();
        let is_notable = missed as f64 >= NOTABLE_SHARE * held_out as f64 && missed_in.len() >= FEWEST_ROWS;
        is_notable.then_some(Warning::SmallRowsMissed { missed, held_out })
    }
}

/// The geometric mean of the magnitudes in each column, which a few huge rows hardly move. Zeros do not count.
fn geometric_means(observed: &Observed) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); observed.shape().1];
    for (&column, &value) in observed.columns().iter().zip(observed.values()) {
        if value != 0.0 {
            let (logarithms, count) = &mut sums[column as usize];
            *logarithms += value.abs().ln();
            *count += 1.0;
        }
    }
    sums.into_iter().map(|(logarithms, count)| (logarithms / f64::max(count, 1.0)).exp()).collect()
}
