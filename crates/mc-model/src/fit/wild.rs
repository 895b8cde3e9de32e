//! Values that lie so far from the rest of their column that they are likelier to be slips than measurements.
//!
//! One such value would drag the fills of its row, and of its neighbours in a series, after it.

use super::quantile::quantile;
use super::scaling::stats::ColumnStats;
use mc_linalg::Observed;
use std::collections::HashMap;

/// A column has at most this many at each end, and needs this many values to show its range.
const MOST_WILD: usize = 3;
const FEWEST_VALUES: usize = 15;
/// They lie beyond the others by this many times the others' range.
const FAR: f64 = 5.0;
/// A Gaussian's range is about this many times that between its quartiles. The longer a column's tails are beyond that,
/// the farther they must lie.
const USUAL_RANGE: f64 = 6.0;

/// The wild cells, in the order of the entries. A row in which most values are far out is just a large row.
pub(super) fn wild_cells(observed: &Observed, stats: &[ColumnStats]) -> Vec<(usize, usize)> {
    // A wild value inflates its column's deviation, but still lies a few of those from the mean.
    let is_suspect = |column: &ColumnStats| {
        let reach = (column.most - column.mean).max(column.mean - column.least);
        let least_reach = (column.count as f64 / MOST_WILD as f64).sqrt() / 4.0;
        column.count >= FEWEST_VALUES && reach > least_reach.max(2.0) * column.deviation
    };
    let mut suspects: Vec<Option<Vec<f64>>> = stats.iter().map(|column| is_suspect(column).then(Vec::new)).collect();
    if suspects.iter().all(Option::is_none) {
        return Vec::new();
    }
    for (&column, &value) in observed.columns().iter().zip(observed.values()) {
        if let Some(values) = &mut suspects[column as usize] {
            values.push(value);
        }
    }
    let ranges: Vec<Option<(f64, f64)>> = suspects.into_iter().map(|values| tame_range(&mut values?)).collect();

    let is_far = |column: usize, value: f64| ranges[column].is_some_and(|(least, most)| value < least || value > most);
    let mut cells: Vec<(usize, usize)> = observed
        .iter()
        .filter(|&(_, column, value)| is_far(column, value))
        .map(|(row, column, _)| (row, column))
        .collect();
    let mut in_rows: HashMap<usize, usize> = HashMap::new();
    cells.iter().for_each(|&(row, _)| *in_rows.entry(row).or_default() += 1);
    cells.retain(|&(row, _)| stats.len() == 1 || 2 * in_rows[&row] <= observed.row_range(row).len());
    cells
}

/// The range outside which a column's values are wild, unless half of them are equal.
fn tame_range(values: &mut [f64]) -> Option<(f64, f64)> {
    let middle = quantile(values, 0.75)? - quantile(values, 0.25)?;
    let last = values.len() - 1;
    let least = *values.select_nth_unstable_by(MOST_WILD, f64::total_cmp).1;
    let most = *values.select_nth_unstable_by(last - MOST_WILD, f64::total_cmp).1;
    let range = most - least;
    let reach = FAR * range * (range / middle / USUAL_RANGE).max(1.0).powi(2);
    // Without the extremes, the range of a few values is much too short.
    let reach = reach * values.len() as f64 / (values.len() - 4 * MOST_WILD) as f64;
    (middle > 0.0).then_some((least - reach, most + reach))
}
