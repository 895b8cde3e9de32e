//! A scale for each row and each column, which together bring all the entries to about one size.
//!
//! Dividing by them changes no rank, and gives the small rows as much say in a fit as the large ones.

use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// The scales need only be right to within a small factor, which this many rounds reach even with many gaps.
const ROUNDS: usize = 10;

/// An entry's size is about its row's scale times its column's. A line with nothing but zeros has the scale 0.
pub(crate) struct Balance {
    pub(crate) rows: Vec<f64>,
    pub(crate) columns: Vec<f64>,
}

impl Balance {
    /// Fits the logarithms of the magnitudes, where a gap in a huge row or column misleads least. Values near zero
    /// mislead there instead, so a last round goes by the largest values.
    pub(crate) fn of(observed: &Observed) -> Self {
        let (rows, columns) = observed.shape();
        let nonzero = observed.iter().filter(|entry| entry.2 != 0.0);
        let logarithms: Vec<f64> = nonzero.clone().map(|(_, _, value)| value.abs().ln()).collect();
        let entries = nonzero.zip(&logarithms).map(|((row, column, _), &logarithm)| (row, column, logarithm));
        let mut of_columns = vec![0.0; columns];
        for _ in 0..ROUNDS {
            let of_rows = means(rows, entries.clone().map(|(row, column, log)| (row, log - of_columns[column])));
            of_columns = means(columns, entries.clone().map(|(row, column, log)| (column, log - of_rows[row])));
        }

        let rough = vector::map(&of_columns, f64::exp);
        let rows = largest(rows, observed.iter().map(|(row, column, value)| (row, value / rough[column])));
        let columns = largest(columns, observed.iter().map(|(row, column, value)| (column, divide(value, rows[row]))));
        Self { rows, columns }
    }

    /// One entry, brought to the common size.
    pub(crate) fn apply(&self, row: usize, column: usize, value: f64) -> f64 {
        divide(divide(value, self.rows[row]), self.columns[column])
    }
}

fn divide(value: f64, scale: f64) -> f64 {
    if scale == 0.0 { 0.0 } else { value / scale }
}

/// The mean of the values of each of `count` lines, from `(line, value)` pairs.
fn means(count: usize, values: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); count];
    for (line, value) in values {
        sums[line].0 += value;
        sums[line].1 += 1.0;
    }
    sums.into_iter().map(|(sum, count)| sum / f64::max(count, 1.0)).collect()
}

/// The same for their largest magnitudes.
fn largest(count: usize, values: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let mut largest = vec![0.0; count];
    for (line, value) in values {
        largest[line] = value.abs().max(largest[line]);
    }
    largest
}
