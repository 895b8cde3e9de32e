//! Adding to the sums that some cells of a pattern name.

use super::line::{Line, prefetch};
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

/// Asks for these numbers to be brought into the cache, for a pass that is about to jump to them.
#[inline]
pub fn fetch<T>(numbers: &[T]) {
    for chunk in numbers.chunks(size_of::<Line>() / size_of::<T>()) {
        prefetch::<1>(chunk.as_ptr().cast());
    }
}

/// The same for one item, which need not exist.
#[inline(always)]
pub(crate) fn fetch_later<T>(items: &[T], at: usize) {
    prefetch::<1>(items.as_ptr().wrapping_add(at).cast());
}
