//! Whether meeting the entries proves anything, and what it leaves open.
//!
//! A row or column with no more entries than the rank can be met whatever they are. Only the entries beyond those,
//! which are *spare*, put the rank to a test.

use crate::summary::Warning;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, LowRank, Mat, Observed, Result};
use std::collections::HashSet;

/// A rank is not believed if unrelated values would pass its test more often than this.
const SIGNIFICANCE: f64 = 0.05;
/// A line has a direction to itself if the others' part in it is no more than this many times the fit's own error.
const LEAK_OVER_ERROR: f64 = 10.0;
/// A part under the first of these is never the data's, and one over the second always is.
const LEAKS: (f64, f64) = (1e-4, 0.03);
/// Up to this many entries, each line is tested for entries that repeat each other or are all in lines of zeros.
/// That would slow a larger fit, so there they are only counted.
const FEW_ENTRIES: usize = 2000;
/// A direction that shows by less than this share at a line's entries is lost in the error of an exact fit.
const UNSEEN_DIRECTION: f64 = 1e-6;

/// Whether enough entries are spare at this rank, if each would be met by luck with this `chance`.
pub(super) fn tests_rank(observed: &Observed, rank: usize, chance: f64) -> bool {
    if chance >= 1.0 {
        return false;
    }
    let (rows, columns) = observed.shape();
    let wanted = (SIGNIFICANCE.ln() / chance.ln()).ceil().max(1.0) as usize;
    // Any change of basis gives the same matrix, so the square of the rank is not spent.
    let spent_on_columns: usize = (0..columns).map(|column| observed.column_len(column).min(rank)).sum();
    let needed = spent_on_columns.saturating_sub(rank * rank) + wanted;

    // A row of zeros, or a copy of another, fits any rank too.
    let mut distinct = HashSet::new();
    let mut left_by_rows = 0;
    for row in 0..rows {
        let entries = observed.row(row);
        if entries.len() > rank
            && entries.clone().any(|(_, value)| value != 0.0)
            && distinct.insert(digest(observed, row))
        {
            left_by_rows += entries.len() - rank;
        }
        if left_by_rows >= needed {
            return true;
        }
    }
    false
}

/// A number that equal rows share, and others almost never.
fn digest(observed: &Observed, row: usize) -> u64 {
    /// An odd number with well-mixed bits: 2^64 over the golden ratio.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut digest: u64 = 0;
    for (column, value) in observed.row(row) {
        let entry = value.to_bits().wrapping_add(column as u64);
        digest = (digest ^ entry).rotate_left(u64::BITS / 3).wrapping_mul(MIXER);
    }
    digest
}

/// Whether a direction of `matrix` serves a single row or column that has gaps. That line is then met whatever its
/// values, as a column of noise would be among related ones, and the others say nothing about its gaps. The
/// directions are known to within the share `blur`.
pub(super) fn leaves_a_line_free(observed: &Observed, matrix: &LowRank, blur: f64) -> bool {
    let leak = (LEAK_OVER_ERROR * blur).clamp(LEAKS.0, LEAKS.1);
    let (rows, columns) = observed.shape();
    let row_len = |row: usize| observed.row_range(row).len();
    let rows_in_use = (0..rows).filter(|&row| row_len(row) > 0).count();
    let columns_in_use = (0..columns).filter(|&column| observed.column_len(column) > 0).count();
    let is_alone = |vectors: &Block, at: usize| vector::dot(vectors.row(at), vectors.row(at)) > 1.0 - leak * leak;
    (0..rows).any(|row| row_len(row) < columns_in_use && is_alone(matrix.left(), row))
        || (0..columns).any(|column| observed.column_len(column) < rows_in_use && is_alone(matrix.right(), column))
}

/// A warning, if the entries of some rows or columns do not fix their factors in `matrix`.
pub(super) fn underdetermined(observed: &Observed, matrix: &LowRank) -> Result<Option<Warning>> {
    let (rows, columns) = if observed.len() <= FEW_ENTRIES {
        (rows_not_spanning(observed, matrix.right())?, rows_not_spanning(&observed.transposed(), matrix.left())?)
    } else {
        let too_few = 1..matrix.rank();
        let rows = (0..observed.shape().0).filter(|&row| too_few.contains(&observed.row_range(row).len()));
        let columns = (0..observed.shape().1).filter(|&column| too_few.contains(&observed.column_len(column)));
        (rows.count(), columns.count())
    };
    Ok((rows + columns > 0).then_some(Warning::Underdetermined { rows, columns }))
}

/// Whether that warning is of most of the rows, or most of the columns, that have some gaps and some entries. A total
/// that is missing wherever one of its parts is gives such a fit: it is exact, and says nothing of any gap.
pub(super) fn leaves_most_gaps_open(observed: &Observed, warning: Option<&Warning>) -> bool {
    let Some(&Warning::Underdetermined { rows, columns }) = warning else { return false };
    let (height, width) = observed.shape();
    let partial_rows = (0..height).filter(|&row| (1..width).contains(&observed.row_range(row).len())).count();
    let partial_columns = (0..width).filter(|&column| (1..height).contains(&observed.column_len(column))).count();
    2 * rows > partial_rows || 2 * columns > partial_columns
}

/// How many rows have entries, but only where some direction of the columns' orthonormal `basis` does not show.
fn rows_not_spanning(observed: &Observed, basis: &Block) -> Result<usize> {
    let Some(weakest) = basis.width().checked_sub(1) else { return Ok(0) };
    let mut count = 0;
    for row in 0..observed.shape().0 {
        let columns = &observed.columns()[observed.row_range(row)];
        if columns.is_empty() {
            continue;
        }
        let seen = Mat::from_fn(columns.len(), basis.width(), |at, factor| basis.row(columns[at] as usize)[factor]);
        if dense::svd(seen.as_ref())?.singular_value(weakest) < UNSEEN_DIRECTION {
            count += 1;
        }
    }
    Ok(count)
}
