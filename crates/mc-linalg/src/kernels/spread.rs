//! Adding to the sums that some cells of a pattern name.

use crate::pattern::Pattern;
use std::ops::Range;

/// Adds each of `terms` to the sum of one column, taking the columns from these `cells` of the pattern.
///
/// # Panics
/// If the pattern lacks the cells, or there is not a sum for each of its columns.
#[inline]
pub fn spread(pattern: &Pattern, cells: Range<usize>, terms: impl Iterator<Item = f32>, sums: &mut [f32]) {
    assert_eq!(sums.len(), pattern.shape().1, "there must be a sum for each column");
    for (&column, term) in pattern.columns()[cells].iter().zip(terms) {
        // SAFETY: a pattern's columns are under its width, which was just checked.
        *unsafe { sums.get_unchecked_mut(column as usize) } += term;
    }
}
