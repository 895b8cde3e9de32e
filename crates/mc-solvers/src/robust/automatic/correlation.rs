//! Whether the columns of a narrow table have anything in common.
//!
//! Singular values cannot tell. With few columns, a pattern is too large a part of the table to stand out from it, and
//! a column that is merely noisier than the rest does stand out. Correlations do not depend on the columns' sizes.

use super::sample;
use crate::Observed;

/// The rows that are looked at: enough to show a correlation of 0.1.
const MOST_ROWS: usize = 1 << 10;
/// The evidence must pass its mean for unrelated columns by this many of its deviations, which chance does about once
/// in a hundred tables of two columns, and less often in wider ones.
const SIGNIFICANT: f64 = 4.0;

/// Whether the residuals within `threshold` are more correlated between columns than chance would make them.
pub(super) fn columns_are_related(observed: &Observed, residual: &[f64], threshold: f64) -> bool {
    let (rows, columns) = observed.shape();
    let mut table = vec![vec![None; rows.min(MOST_ROWS)]; columns];
    for (place, row) in sample::places(rows, MOST_ROWS).enumerate() {
        for at in observed.row_range(row).filter(|&at| residual[at].abs() <= threshold) {
            table[observed.columns()[at] as usize][place] = Some(residual[at]);
        }
    }

    // For unrelated columns, the sum over the pairs is about chi-squared.
    let needed = |pairs: usize| pairs as f64 + SIGNIFICANT * (2.0 * pairs as f64).sqrt();
    let (mut evidence, mut pairs) = (0.0, 0);
    for (column, first) in table.iter().enumerate() {
        for score in table[..column].iter().filter_map(|second| standard_score(first, second)) {
            evidence += score * score;
            pairs += 1;
        }
        if evidence > needed(columns * (columns - 1) / 2) {
            return true;
        }
    }
    evidence > needed(pairs)
}

/// Fisher's transform of two columns' correlation, which is standard Gaussian if they are unrelated. There is none if
/// either is constant, or they share under four rows.
fn standard_score(first: &[Option<f64>], second: &[Option<f64>]) -> Option<f64> {
    let shared: Vec<(f64, f64)> = first.iter().zip(second).filter_map(|(x, y)| x.zip(*y)).collect();
    let count = shared.len() as f64;
    let sum = |term: &dyn Fn(f64, f64) -> f64| shared.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
    let (mean_x, mean_y) = (sum(&|x, _| x) / count, sum(&|_, y| y) / count);
    let lengths = sum(&|x, _| (x - mean_x).powi(2)).sqrt() * sum(&|_, y| (y - mean_y).powi(2)).sqrt();
    if shared.len() < 4 || lengths == 0.0 {
        return None;
    }
    let correlation = sum(&|x, y| (x - mean_x) * (y - mean_y)) / lengths;
    Some(correlation.clamp(-1.0, 1.0).atanh() * (count - 3.0).sqrt())
}
