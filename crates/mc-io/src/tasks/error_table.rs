//! Each column's held-out error, as lines for a terminal.

use super::held_out::{Comparison, HeldOut, worst_and_best};
use super::sentences::{percentage, rounded};
use crate::error::shortened;
use crate::labels::Labels;
use mc_linalg::internal::vector;
use mc_model::{Observed, Summary};

/// Up to this many columns are all listed. Of more, only this many are.
const MOST_LISTED: usize = 14;
const EXTREMES_LISTED: usize = 8;
/// A longer name is cut to this many letters.
const LONGEST_NAME: usize = 32;
/// Where a column's root mean square is this many times its median size, a few large values decide any squared error.
/// That is 1.5 for a centred Gaussian.
const LOPSIDED: f64 = 5.0;
/// About this many rows are looked at to tell that.
const SAMPLED_ROWS: usize = 2000;

/// A table for the columns of numbers, and one for the categories, as far as any had cells held out.
pub fn lines(held_out: &HeldOut) -> Vec<String> {
    let mut lines = table(["Held-out RMSE, in own units", "fill", "column mean"], &held_out.numbers(), rounded);
    lines.extend(table(["Held-out labels wrong", "fill", "commonest label"], &held_out.categories(), percentage));
    lines
}

fn table(headings: [&str; 3], all: &[Comparison<'_>], spell: fn(f64) -> String) -> Vec<String> {
    if all.is_empty() {
        return Vec::new();
    }
    let shown = worst_and_best(all, if all.len() <= MOST_LISTED { MOST_LISTED } else { EXTREMES_LISTED });
    let mut rows = vec![headings.map(str::to_owned)];
    for Comparison { name, fill, plain } in &shown {
        rows.push([format!("  {}", shortened(name, LONGEST_NAME)), spell(*fill), spell(*plain)]);
    }
    let widest = |place: usize| rows.iter().map(|row| row[place].chars().count()).max().unwrap_or(0);
    let [first, second, third] = [0, 1, 2].map(widest);
    let aligned = |[name, fill, plain]: &[String; 3]| format!("{name:first$}  {fill:>second$}  {plain:>third$}");
    let mut lines: Vec<String> = rows.iter().map(aligned).collect();
    if shown.len() < all.len() {
        let between = all.len() - shown.len();
        let note =
            format!("  ... {between} more, between the worst above and the best below; a fit's --report has all");
        lines.insert(1 + shown.len() / 2, note);
    }
    lines
}

/// Says so, if the errors of some of a table's columns say little of their ordinary values.
pub fn lopsided_columns(summary: &Summary, observed: &Observed, columns: &Labels) -> Option<String> {
    if summary.column_errors.is_empty() {
        return None;
    }
    let (height, width) = observed.shape();
    let mut sizes = vec![Vec::new(); width];
    for row in (0..height).step_by(height.div_ceil(SAMPLED_ROWS).max(1)) {
        for (column, value) in observed.row(row).filter(|&(_, value)| value != 0.0) {
            sizes[column].push(value.abs());
        }
    }
    let lopsided: Vec<_> = (0..width).filter(|&column| is_lopsided(&mut sizes[column])).collect();
    let names = columns.list(&lopsided);
    (!lopsided.is_empty()).then(|| {
        format!("The values of {names} span orders of magnitude, so an RMSE speaks mostly for the largest rows.")
    })
}

fn is_lopsided(sizes: &mut [f64]) -> bool {
    if sizes.is_empty() {
        return false;
    }
    let median = *sizes.select_nth_unstable_by(sizes.len() / 2, f64::total_cmp).1;
    vector::rms(sizes) > LOPSIDED * median
}
