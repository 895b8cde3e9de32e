//! Standard deviations from each line's number of entries alone.
//!
//! A model works out a line's posterior from the very factors that its entries name, which costs the square of the rank
//! for each of them. Where entries lie at random, those factors are like any others, and their count says nearly as much.

use mc_linalg::Block;
use mc_linalg::internal::Remainder;

/// The entries that a line has to spare and the freedom that it takes are worked out in turn this many times.
const ROUNDS: usize = 6;

/// The deviations of a product of factors whose columns are orthogonal, in the solver's units.
pub(super) struct RoughDeviations<'a> {
    entries: &'a Remainder,
    noise: f64,
    rows: Side<'a>,
    columns: Side<'a>,
}

struct Side<'a> {
    factors: &'a Block,
    /// Each factor's mean square over the lines, which is its prior variance, and over the entries.
    over_lines: Vec<f64>,
    over_entries: Vec<f64>,
}

impl<'a> RoughDeviations<'a> {
    pub(super) fn new(entries: &'a Remainder, [left, right]: [&'a Block; 2], noise: f64) -> Self {
        let rows = Side::new(left, |row| entries.row_len(row) as f64 / entries.len() as f64);
        let columns = Side::new(right, |column| entries.column_len(column) as f64 / entries.len() as f64);
        Self { entries, noise, rows, columns }
    }

    pub(super) fn get(&self, row: usize, column: usize) -> f64 {
        let of_row = self.unknown(&self.rows, self.entries.row_len(row), &self.columns, column);
        let of_column = self.unknown(&self.columns, self.entries.column_len(column), &self.rows, row);
        self.noise * (1.0 + of_row + of_column).sqrt()
    }

    /// What a line of `own` with `count` entries leaves unknown where it meets line `other`, over the noise's variance.
    fn unknown(&self, own: &Side<'_>, count: usize, others: &Side<'_>, other: usize) -> f64 {
        let variance = self.noise * self.noise;
        let factors = || own.over_lines.iter().zip(&others.over_entries);
        // An entry tells less by the share of it that the line's other entries leave unknown.
        let mut telling = count as f64;
        for _ in 0..ROUNDS {
            let unknown: f64 =
                factors().map(|(prior, square)| square * prior / (variance + telling * square * prior)).sum();
            telling = count as f64 / (1.0 + unknown);
        }
        let terms = factors().zip(others.factors.row(other));
        terms.map(|((prior, square), value)| value * value * prior / (variance + telling * square * prior)).sum()
    }
}

impl<'a> Side<'a> {
    fn new(factors: &'a Block, share_of_entries: impl Fn(usize) -> f64) -> Self {
        let (mut over_lines, mut over_entries) = (vec![0.0; factors.width()], vec![0.0; factors.width()]);
        let share_of_lines = (factors.rows() as f64).recip();
        for line in 0..factors.rows() {
            let share = share_of_entries(line);
            for (at, value) in factors.row(line).iter().enumerate() {
                over_lines[at] += share_of_lines * value * value;
                over_entries[at] += share * value * value;
            }
        }
        Self { factors, over_lines, over_entries }
    }
}
