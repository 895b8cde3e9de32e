//! The rows that stand for a long table.

use super::scaling::stats::ColumnStats;
use crate::table::Category;
use mc_linalg::{Observed, Random, Result};
use mc_solvers::mixture_steps::sample;

/// Methods are compared on this many rows of a long table. It takes more where few pairs of columns are seen together,
/// to have this many rows for each pair, or where there are many columns.
const SAMPLED_ROWS: f64 = 12_000.0;
const ROWS_TOGETHER: f64 = 7_500.0;
const ROWS_PER_COLUMN: f64 = 100.0;
/// A table is long if it has this many times those rows. Under that, a sample saves too little.
const LONG: f64 = 2.0;
/// The sample of a series is this many stretches of it.
const STRETCHES: usize = 10;
/// A sample has this many of each column's values, and this many rows of each label, if the table does.
const FEWEST_VALUES: usize = 1000;
const FEWEST_OF_A_LABEL: usize = 20;

/// How many rows stand for these entries.
pub(super) fn sample_size(observed: &Observed) -> usize {
    let (height, width) = observed.shape();
    let wanted = SAMPLED_ROWS.max(ROWS_TOGETHER / observed.density().powi(2)).max(ROWS_PER_COLUMN * width as f64);
    if height as f64 > LONG * wanted { wanted as usize } else { height }
}

/// At least `size` random rows in rising order, or all of them.
pub(super) fn scattered(observed: &Observed, stats: &[ColumnStats], size: usize, random: &mut Random) -> Vec<usize> {
    let rows = sample(observed.shape().0, size, random);
    covering(observed, stats, rows, |holders| {
        sample(holders.len(), FEWEST_VALUES, random).into_iter().map(|place| holders[place]).collect()
    })
}

/// At least about `size` rows, in stretches that are spread evenly from the first row to the last.
pub(super) fn stretches(observed: &Observed, stats: &[ColumnStats], size: usize) -> Vec<usize> {
    let length = size / STRETCHES;
    let start = |stretch: usize| stretch * (observed.shape().0 - length) / (STRETCHES - 1);
    let rows = (0..STRETCHES).flat_map(|stretch| start(stretch)..start(stretch) + length).collect();
    covering(observed, stats, rows, |holders| holders.iter().copied().take(FEWEST_VALUES).collect())
}

/// `rows`, and more for each column that they say too little of. `pick` chooses among the rows that hold its values.
/// A column that would look constant also gets the rows of its extremes.
fn covering(
    observed: &Observed,
    stats: &[ColumnStats],
    mut rows: Vec<usize>,
    mut pick: impl FnMut(&[usize]) -> Vec<usize>,
) -> Vec<usize> {
    let height = observed.shape().0;
    if rows.len() == height {
        return rows;
    }
    let mut seen = vec![(0, f64::INFINITY, f64::NEG_INFINITY); stats.len()];
    for (column, value) in rows.iter().flat_map(|&row| observed.row(row)) {
        let (count, least, most) = seen[column];
        seen[column] = (count + 1, least.min(value), most.max(value));
    }
    for (column, (&(count, least, most), whole)) in seen.iter().zip(stats).enumerate() {
        if count < whole.count.min(FEWEST_VALUES) {
            let holders: Vec<usize> = (0..height).filter(|&row| observed.get(row, column).is_some()).collect();
            rows.extend(pick(&holders));
        }
        if least >= most && whole.least < whole.most {
            for extreme in [whole.least, whole.most] {
                rows.extend((0..height).find(|&row| observed.get(row, column) == Some(extreme)));
            }
        }
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}

/// The rows that `rows` lacks for each label to have a few.
pub(super) fn rows_of_rare_labels(categories: &[Category], rows: &[usize]) -> Vec<usize> {
    let mut further = Vec::new();
    let Some(first) = categories.first() else { return further };
    let mut is_taken = vec![false; first.rows()];
    rows.iter().for_each(|&row| is_taken[row] = true);
    for category in categories {
        let labelled = || category.levels.iter().enumerate().filter_map(|(row, level)| Some((row, (*level)? as usize)));
        let mut counts = vec![0; category.labels().len()];
        labelled().filter(|&(row, _)| is_taken[row]).for_each(|(_, level)| counts[level] += 1);
        for (row, level) in labelled() {
            if !is_taken[row] && counts[level] < FEWEST_OF_A_LABEL {
                is_taken[row] = true;
                counts[level] += 1;
                further.push(row);
            }
        }
    }
    further
}

/// The entries of these rows, which are in rising order, as a matrix of their own.
pub(super) fn some_rows(entries: &Observed, rows: &[usize]) -> Result<Observed> {
    if rows.len() == entries.shape().0 {
        return Ok(entries.clone());
    }
    let of_row = |(place, &row): (usize, &usize)| entries.row(row).map(move |(column, value)| (place, column, value));
    Observed::from_triplets((rows.len(), entries.shape().1), rows.iter().enumerate().flat_map(of_row))
}

/// Whether rows, and columns, differ in their numbers of entries by little more than chance would have them.
pub(super) fn lies_evenly(observed: &Observed) -> bool {
    /// The counts may have this relative deviation, beyond chance's.
    const UNEVEN: f64 = 0.25;
    let is_even = |lines: usize, count: &dyn Fn(usize) -> usize| {
        let mean = observed.len() as f64 / lines as f64;
        let variance = (0..lines).map(|line| (count(line) as f64 - mean).powi(2)).sum::<f64>() / lines as f64;
        variance <= mean + (UNEVEN * mean).powi(2)
    };
    let (rows, columns) = observed.shape();
    is_even(rows, &|row| observed.row_range(row).len()) && is_even(columns, &|column| observed.column_len(column))
}

/// The lines of the longer side that have the most entries, until they hold `size` of them, as the rows of a matrix.
pub(super) fn fullest_lines(observed: &Observed, size: usize) -> Result<Observed> {
    let (rows, columns) = observed.shape();
    let is_wide = columns > rows;
    let count = |line: usize| if is_wide { observed.column_len(line) } else { observed.row_range(line).len() };
    let mut lines: Vec<usize> = (0..rows.max(columns)).collect();
    lines.sort_by_key(|&line| std::cmp::Reverse(count(line)));
    let mut held = 0;
    lines.retain(|&line| {
        held += count(line);
        held - count(line) < size
    });
    lines.sort_unstable();
    if !is_wide {
        return some_rows(observed, &lines);
    }
    let mut is_chosen = vec![false; columns];
    lines.iter().for_each(|&column| is_chosen[column] = true);
    some_rows(&observed.filter(|_, column, _| is_chosen[column]).transposed(), &lines)
}
