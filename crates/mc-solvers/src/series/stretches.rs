//! Cutting a long table into runs of consecutive rows.

use mc_linalg::Block;
use std::ops::Range;

/// A long table is sampled in this many places.
const STRETCHES: usize = 4;
/// A stretch starts at a multiple of this share of its length.
const STARTS_PER_LENGTH: usize = 8;

/// At most `most_rows` of the table, in a few stretches. Each is the fullest of its own part of the table in these
/// `columns`, where a sparse column's cells count for more, so that it is not passed over.
pub(super) fn sample(table: &Block, columns: &[usize], most_rows: usize) -> Vec<Range<usize>> {
    let rows = table.rows();
    if rows <= most_rows {
        return std::iter::once(0..rows).collect();
    }
    let mut known = vec![0.0; columns.len()];
    for row in 0..rows {
        let cells = table.row(row);
        for (count, &column) in known.iter_mut().zip(columns) {
            *count += f64::from(cells[column].is_finite());
        }
    }
    let worths: Vec<f64> = known.iter().map(|count| count.max(1.0).recip()).collect();

    let length = most_rows / STRETCHES;
    let mut stretches = Vec::new();
    for part in 0..STRETCHES {
        let (first, end) = (rows * part / STRETCHES, rows * (part + 1) / STRETCHES);
        // The worth of the part's cells above each of its rows.
        let mut above = vec![0.0];
        let mut total = 0.0;
        for row in first..end {
            let cells = table.row(row);
            for (worth, &column) in worths.iter().zip(columns) {
                total += worth * f64::from(cells[column].is_finite());
            }
            above.push(total);
        }
        let worth_from = |start: usize| above[start + length] - above[start];
        let starts = (0..=end - first - length).step_by(length / STARTS_PER_LENGTH);
        let best = starts.max_by(|&one, &other| worth_from(one).total_cmp(&worth_from(other))).unwrap_or(0);
        stretches.push(first + best..first + best + length);
    }
    stretches
}

/// Rows that one window fills: few enough that its work stays in the processor's cache.
const CORE_ROWS: usize = 4096;
/// A window sees at least this many rows beyond the longest lag on each side.
const LEAST_MARGIN: usize = 64;
/// A window looks this far for the end of a gap that crosses its edge.
const MOST_SEARCHED: usize = 1024;

/// The rows that each window fills. They are nearly equal in number.
pub(super) fn cores(rows: usize) -> Vec<Range<usize>> {
    let count = rows.div_ceil(CORE_ROWS);
    (0..count).map(|core| rows * core / count..rows * (core + 1) / count).collect()
}

/// The rows that a window must see to fill its `core`: on each side, the ends of the gaps that cross its edge, and then
/// the `reach` of the longest lag.
pub(super) fn with_margins(table: &Block, columns: &[usize], core: &Range<usize>, reach: usize) -> Range<usize> {
    let (mut above, mut below) = (0, 0);
    for &column in columns {
        let is_known = |row: usize| table.row(row)[column].is_finite();
        above = above.max((0..core.start).rev().take(MOST_SEARCHED).position(is_known).unwrap_or(0));
        below = below.max((core.end..table.rows()).take(MOST_SEARCHED).position(is_known).unwrap_or(0));
    }
    let margin = reach + LEAST_MARGIN;
    core.start.saturating_sub(above + margin)..table.rows().min(core.end + below + margin)
}
