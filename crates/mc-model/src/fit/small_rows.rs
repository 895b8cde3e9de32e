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
/// A pass is cut into at most this many bands of rows, each with this many entries for each column.
const MOST_BANDS: usize = 8;
const ENTRIES_PER_BAND: usize = 16;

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
        let per_unit = vector::map(&units, f64::recip);
        let size = |row: usize| {
            let mut largest = 0.0;
            for (column, value) in observed.row(row) {
                let magnitude = value.abs() * per_unit[column];
                largest = if magnitude > largest { magnitude } else { largest };
            }
            // A single value may be small by chance.
            if observed.row_range(row).len() > 1 { largest } else { 0.0 }
        };
        let sizes = observed.map_bands(MOST_BANDS, |rows| rows.map(size).collect::<Vec<f64>>()).concat();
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

/// About the geometric mean of the magnitudes in each column, which a few huge rows hardly move. Zeros do not count.
///
/// The bits of a positive number rise with its logarithm, to within 6%, so it is their mean that is taken.
fn geometric_means(observed: &Observed) -> Vec<f64> {
    let width = observed.shape().1;
    let of_band = |rows: std::ops::Range<usize>| {
        let mut sums = vec![(0u64, 0u64); width];
        for row in rows {
            for (column, value) in observed.row(row) {
                sums[column].0 += value.abs().to_bits() >> 32;
                sums[column].1 += u64::from(value != 0.0);
            }
        }
        sums
    };
    let bands = observed.map_bands(MOST_BANDS.min(observed.len() / width / ENTRIES_PER_BAND), of_band);
    let mean = |column: usize| {
        let (bits, count) =
            bands.iter().fold((0, 0), |(bits, count), band| (bits + band[column].0, count + band[column].1));
        bits.checked_div(count).map_or(1.0, |bits| f64::from_bits(bits << 32).max(f64::MIN_POSITIVE))
    };
    (0..width).map(mean).collect()
}
