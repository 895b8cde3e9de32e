//! Splitting work so that its result does not depend on the number of threads.

use rayon::prelude::*;
use std::ops::Range;

/// Bytes that one task fills.
const TASK_BYTES: usize = 1 << 19;

/// Runs the tasks in the caller's pool, and returns their results in order.
pub fn map<T: Send, R: Send>(tasks: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    if tasks.len() < 2 || rayon::current_num_threads() == 1 {
        tasks.into_iter().map(work).collect()
    } else {
        tasks.into_par_iter().map(work).collect()
    }
}

/// Cuts `0..length` into `parts` ranges of nearly equal length.
pub(crate) fn even_ranges(length: usize, parts: usize) -> Vec<Range<usize>> {
    let parts = parts.clamp(1, length.max(1));
    (0..parts).map(|part| length * part / parts..length * (part + 1) / parts).collect()
}

/// Cuts the items that `offsets` delimits into at most `parts` ranges with nearly equal numbers of entries.
pub fn balanced_ranges(offsets: &[usize], parts: usize) -> Vec<Range<usize>> {
    let (items, parts) = (offsets.len() - 1, parts.max(1));
    let inner = (1..parts).map(|part| offsets.partition_point(|&offset| offset < offsets[items] / parts * part));
    let mut cuts: Vec<usize> = [0].into_iter().chain(inner).chain([items]).collect();
    cuts.dedup();
    cuts.windows(2).map(|cut| cut[0]..cut[1]).collect()
}

/// Moves the cuts between ranges to multiples of `batch`, so that no batch straddles two tasks.
pub(crate) fn in_multiples(ranges: &[Range<usize>], batch: usize) -> Vec<Range<usize>> {
    let end = ranges.last().map_or(0, |last| last.end);
    let moved = |cut: usize| cut.next_multiple_of(batch).min(end);
    ranges.iter().map(|range| moved(range.start)..moved(range.end)).filter(|range| !range.is_empty()).collect()
}

/// Pairs each of the consecutive `ranges` with its own piece of `data`, whose length `size` gives.
pub(crate) fn with_pieces<T>(
    ranges: Vec<Range<usize>>,
    mut data: &mut [T],
    size: impl Fn(&Range<usize>) -> usize,
) -> Vec<(Range<usize>, &mut [T])> {
    let take = |range| {
        let (piece, rest) = std::mem::take(&mut data).split_at_mut(size(&range));
        data = rest;
        (range, piece)
    };
    ranges.into_iter().map(take).collect()
}

/// Pairs each of the consecutive `ranges` of compressed lines with its own indices and values.
pub(crate) fn with_entries<'a>(
    ranges: Vec<Range<usize>>,
    offsets: &[usize],
    indices: &'a mut [u32],
    values: &'a mut [f64],
) -> Vec<(Range<usize>, &'a mut [u32], &'a mut [f64])> {
    let size = |lines: &Range<usize>| offsets[lines.end] - offsets[lines.start];
    let pieces = with_pieces(ranges.clone(), indices, size).into_iter().zip(with_pieces(ranges, values, size));
    pieces.map(|((lines, indices), (_, values))| (lines, indices, values)).collect()
}

/// `count` copies of `value`. The pages of a long vector are touched by all the threads.
pub(crate) fn filled<T: Copy + Send + Sync>(value: T, count: usize) -> Vec<T> {
    let task = TASK_BYTES / size_of::<T>();
    if count < 4 * task || rayon::current_num_threads() == 1 {
        return vec![value; count];
    }
    rayon::iter::repeat_n(value, count).with_min_len(task).collect()
}
