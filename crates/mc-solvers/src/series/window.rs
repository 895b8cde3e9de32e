//! Consecutive rows of one group, standardised and laid out for filtering.

use super::groups::Group;
use mc_linalg::Block;
use mc_linalg::internal::Filter;
use std::ops::Range;

/// Rows of history beyond the longest lag, in which the process can leave its start at zero.
const RUN_IN: usize = 8;
/// One more cache line in each channel keeps the channels from competing for the same sets of the cache.
const STAGGER: usize = 16;
/// A fill lies no farther from its column's mean than this many times the farthest known cell.
const MOST_OVERSHOOT: f32 = 1.5;
/// That cell is taken to lie at least this many deviations out.
const LEAST_EXTENT: f32 = 3.0;

/// Each column is a channel of `stride` samples: zeros, unseen history, the table's rows, and zeros again. The zeros
/// let a filter reach past either end. The history is a gap like any other, so the first rows need no rule of their own.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub stride: usize,
    /// The samples that a filter runs over, from the start of the history.
    pub filtered: Range<usize>,
    /// The samples that are rows of the table.
    pub seen: Range<usize>,
    /// The table's row at the first of those.
    pub first_row: usize,
    /// The known cells, and the present fills of the gaps.
    pub values: Vec<f32>,
    /// The places of the gaps in `values`, in rising order.
    pub gaps: Vec<usize>,
    /// For each sample, how many columns are known.
    pub known: Vec<usize>,
    /// For each sample, the factor on its innovation's precision. It is zero after the last row.
    pub weights: Vec<f32>,
}

impl Window {
    /// These `rows` of the table with lines across their gaps, and with room for lags up to `reach`.
    pub(super) fn new(table: &Block, group: &Group, rows: Range<usize>, reach: usize) -> Self {
        let padding = reach.next_multiple_of(Filter::TILE);
        let first_seen = padding + reach + RUN_IN;
        let seen = first_seen..first_seen + rows.len();
        let filtered = padding..seen.end.next_multiple_of(Filter::TILE);
        let stride = filtered.end + padding + STAGGER;

        let mut values = vec![0.0; group.columns.len() * stride];
        let mut known = vec![0; stride];
        let mut gaps = Vec::new();
        for (channel, (&column, scale)) in group.columns.iter().zip(&group.scales).enumerate() {
            let start = channel * stride;
            gaps.extend(start + filtered.start..start + seen.start);
            for (sample, row) in seen.clone().zip(rows.clone()) {
                let value = scale.standardise(table.row(row)[column]);
                if value.is_nan() {
                    gaps.push(start + sample);
                } else {
                    values[start + sample] = value as f32;
                    known[sample] += 1;
                }
            }
        }
        let mut weights = vec![0.0; stride];
        weights[filtered.start..seen.end].fill(1.0);
        let mut window = Self { stride, filtered, seen, first_row: rows.start, values, gaps, known, weights };
        window.bridge_gaps();
        window
    }

    /// Fills each run with a straight line, or level at an end. A solver that starts there has no jumps to undo.
    fn bridge_gaps(&mut self) {
        for run in self.gaps.chunk_by(|place, next| place + 1 == *next) {
            let (before, after) = (run[0] - 1, run[0] + run.len());
            let is_first = run[0] % self.stride == self.filtered.start;
            let is_last = after % self.stride == self.seen.end;
            let from = self.values[if is_first { after } else { before }];
            let to = self.values[if is_last { before } else { after }];
            for &place in run {
                self.values[place] = from + (to - from) * (place - before) as f32 / (after - before) as f32;
            }
        }
    }

    pub(super) fn width(&self) -> usize {
        self.values.len() / self.stride
    }

    /// The number of the table's rows in it.
    pub(super) fn rows(&self) -> usize {
        self.seen.len()
    }

    /// One column at the table's rows.
    pub(super) fn column(&self, column: usize) -> &[f32] {
        &self.values[column * self.stride..][self.seen.clone()]
    }

    /// The part of `gaps` that lies in one column.
    pub(super) fn gaps_of(&self, column: usize) -> Range<usize> {
        let first_of = |column: usize| self.gaps.partition_point(|&place| place < column * self.stride);
        first_of(column)..first_of(column + 1)
    }

    /// The table's row and the group's column at a place in `values`, or `None` in the history.
    pub(super) fn cell(&self, place: usize) -> Option<(usize, usize)> {
        let below_first = (place % self.stride).checked_sub(self.seen.start)?;
        Some((self.first_row + below_first, place / self.stride))
    }

    /// Takes over the fills of a window on the same rows, which has room for other lags.
    pub(super) fn continue_from(&mut self, other: &Self) {
        for column in 0..self.width() {
            self.values[column * self.stride..][self.seen.clone()].copy_from_slice(other.column(column));
        }
    }

    /// Cuts off fills that have left the range of their column's known cells far behind, as a trend does in a long gap.
    pub(super) fn confine_gaps(&mut self) {
        let mut known = self.values.clone();
        for &place in &self.gaps {
            known[place] = 0.0;
        }
        for (values, known) in self.values.chunks_mut(self.stride).zip(known.chunks(self.stride)) {
            let limit = MOST_OVERSHOOT * known.iter().fold(LEAST_EXTENT, |extent, value| extent.max(value.abs()));
            for value in values {
                *value = value.clamp(-limit, limit);
            }
        }
    }

    /// Adds a change to each gap's fill.
    pub(super) fn shift_gaps(&mut self, changes: &[f64]) {
        for (&place, &change) in self.gaps.iter().zip(changes) {
            self.values[place] += change as f32;
        }
    }
}
