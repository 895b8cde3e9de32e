//! Noticing that a table's last row holds its columns' sums, whatever its label.

use mc_linalg::Coordinates;

/// With fewer rows above it or fewer columns than these, a row may be the others' sum by chance.
const FEWEST_ROWS: usize = 5;
const FEWEST_COLUMNS: usize = 2;
/// A sum may be off by this share, since it and its terms are written rounded.
const ROUNDING: f64 = 0.005;
/// In a column with gaps the sum may count their values too, which are taken to be at most this many times the mean.
const LARGEST_GAP: f64 = 3.0;

/// Each term of a doubling series is the sum of those before it, so a true sum must be this many times any term.
const OVER_LARGEST: f64 = 2.5;

#[derive(Clone, Copy, Default)]
struct Column {
    sum: f64,
    count: usize,
    largest: f64,
    last: Option<f64>,
}

/// Whether the last row has, in each column that is not all zeros, the sum of the rows above.
pub(super) fn ends_in_sums(entries: &Coordinates, (rows, columns): (usize, usize)) -> bool {
    if rows <= FEWEST_ROWS {
        return false;
    }
    let mut sums = vec![Column::default(); columns];
    for (row, column, value) in entries.iter() {
        let column = &mut sums[column];
        if row + 1 == rows {
            column.last = Some(value);
        } else {
            column.sum += value;
            column.count += 1;
            column.largest = column.largest.max(value.abs());
        }
    }
    let mut close = 0;
    for Column { sum, count, largest, last } in sums.into_iter().filter(|column| column.sum != 0.0) {
        let Some(last) = last else { return false };
        let excess = last / sum - 1.0;
        let room_for_gaps = LARGEST_GAP * (rows - 1 - count) as f64 / count as f64;
        if count < FEWEST_ROWS || !(-ROUNDING..=ROUNDING + room_for_gaps).contains(&excess) {
            return false;
        }
        close += usize::from(excess <= ROUNDING && last.abs() >= OVER_LARGEST * largest);
    }
    close >= FEWEST_COLUMNS
}
