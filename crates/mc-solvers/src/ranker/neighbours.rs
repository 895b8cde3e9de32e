//! Each column's nearest others, by the rows that they share.

use super::factors::Clicks;
use mc_linalg::internal::{Best, Pattern, fetch, spread};
use rayon::prelude::*;
use std::ops::{Range, RangeInclusive};

/// A column keeps one in this many of the others as neighbours, within these bounds. More would only slow the lists.
const COLUMNS_PER_NEIGHBOUR: usize = 32;
const NEIGHBOURS: RangeInclusive<usize> = 100..=300;
/// A longer row lends each of its columns only this many of its others, so its cost is not the square of its length.
/// Someone who has clicked nearly everything says little of what goes with what.
const LONGEST_ROW: usize = 1000;
/// Rows lie far apart, so each is asked for this many rows before its turn.
const AHEAD: usize = 2;
/// Columns in one task.
const TASK_COLUMNS: usize = 64;

/// For each column, the others that a click on it speaks for, and how strongly.
#[derive(Debug, Clone, PartialEq)]
pub struct Links {
    /// A row for each column, with its neighbours.
    pub pattern: Pattern,
    /// The strength of each link.
    pub weights: Vec<f32>,
}

impl Links {
    /// No links among this many columns.
    pub(super) fn none(columns: usize) -> Self {
        Self::from_lists(&vec![Vec::new(); columns])
    }

    /// A link sums `1 / sqrt(length)` over the rows that two columns share, and is divided by the roots of both
    /// columns' counts.
    pub(super) fn of(clicks: &Clicks) -> Self {
        let columns = clicks.by_row.shape().1;
        let kept = (columns / COLUMNS_PER_NEIGHBOUR).clamp(*NEIGHBOURS.start(), *NEIGHBOURS.end());
        let discounts: Vec<f32> = (0..columns).map(|column| discount(&clicks.by_column, column)).collect();
        let list = |sums: &mut Vec<f32>, column: usize| -> Vec<(u32, f32)> {
            let mut nearest = nearest(clicks, column, &discounts, sums, kept);
            nearest.sort_unstable_by_key(|&(other, _)| other);
            nearest.iter().map(|&(other, sum)| (other as u32, discounts[column] * sum as f32)).collect()
        };
        let all = (0..columns).into_par_iter().with_min_len(TASK_COLUMNS);
        Self::from_lists(&all.map_init(|| vec![0.0; columns], list).collect::<Vec<_>>())
    }

    fn from_lists(lists: &[Vec<(u32, f32)>]) -> Self {
        let mut offsets = vec![0];
        for list in lists {
            offsets.push(offsets[offsets.len() - 1] + list.len() as u64);
        }
        let links = offsets[lists.len()] as usize;
        let mut both = (Vec::with_capacity(links), Vec::with_capacity(links));
        both.extend(lists.iter().flatten().copied());
        let (columns, weights) = both;
        let pattern = Pattern::from_rows(offsets, columns, lists.len()).expect("each list is sorted, and of columns");
        Self { pattern, weights }
    }

    /// Adds `scale` times the links of each of the `clicked` columns to `scores`.
    pub(super) fn add(&self, clicked: &[u32], scale: f32, scores: &mut [f32]) {
        for (at, &column) in clicked.iter().enumerate() {
            if let Some(&next) = clicked.get(at + 1) {
                fetch(self.pattern.row(next as usize));
                fetch(&self.weights[self.pattern.row_range(next as usize)]);
            }
            let cells = self.pattern.row_range(column as usize);
            spread(&self.pattern, cells.clone(), self.weights[cells].iter().map(|weight| scale * weight), scores);
        }
    }

    /// Gives the links of one column this `share`, under 1, of its `likenesses`. Its strongest link counts as 1.
    pub fn blend_into(&self, column: usize, share: f32, likenesses: &mut [f32]) {
        let strongest = self.weights[self.pattern.row_range(column)].iter().copied().fold(0.0, f32::max);
        if strongest > 0.0 {
            likenesses.iter_mut().for_each(|likeness| *likeness *= 1.0 - share);
            self.add(&[column as u32], share / strongest, likenesses);
        }
    }

    /// The strength of one link, if it is there.
    pub(super) fn get(&self, from: usize, to: usize) -> Option<f32> {
        let at = self.pattern.row(from).binary_search(&(to as u32)).ok()?;
        Some(self.weights[self.pattern.row_range(from).start + at])
    }
}

/// One over the root of a row's length.
fn discount(pattern: &Pattern, row: usize) -> f32 {
    (pattern.row(row).len().max(1) as f32).sqrt().recip()
}

/// The columns with the highest discounted sums over the rows of `column`. `sums` is zero before and after.
fn nearest(clicks: &Clicks, column: usize, discounts: &[f32], sums: &mut [f32], kept: usize) -> Vec<(usize, f64)> {
    let rows = clicks.by_column.row(column);
    let mut terms = 0;
    for (at, &row) in rows.iter().enumerate() {
        if let Some(&later) = rows.get(at + AHEAD) {
            let [first_part, _] = companions(&clicks.by_row, later as usize, column);
            fetch(&clicks.by_row.columns()[first_part]);
        }
        let weight = discount(&clicks.by_row, row as usize);
        for cells in companions(&clicks.by_row, row as usize, column) {
            terms += cells.len();
            spread(&clicks.by_row, cells, std::iter::repeat(weight), sums);
        }
    }
    sums[column] = 0.0;

    if terms >= discounts.len() {
        for (sum, discount) in sums.iter_mut().zip(discounts) {
            *sum = if *sum > 0.0 { *sum * discount } else { f32::NEG_INFINITY };
        }
        let best = Best::of(kept, sums);
        sums.fill(0.0);
        return best.into_unsorted();
    }
    // Looking at every column for each rare one would take the square of their number.
    let mut best = Best::new(kept);
    for cells in rows.iter().flat_map(|&row| companions(&clicks.by_row, row as usize, column)) {
        for &other in &clicks.by_row.columns()[cells] {
            let sum = std::mem::take(&mut sums[other as usize]);
            if sum > 0.0 {
                best.offer(other as usize, f64::from(sum * discounts[other as usize]));
            }
        }
    }
    best.into_unsorted()
}

/// The cells that `row` lends to `column`. Those of a long row are a window, which wraps round its end, and starts at
/// a place that is scattered by both numbers.
#[inline]
fn companions(by_row: &Pattern, row: usize, column: usize) -> [Range<usize>; 2] {
    /// 2^64 over the golden ratio, whose multiples spread evenly.
    const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;
    let all = by_row.row_range(row);
    if all.len() <= LONGEST_ROW {
        return [all, 0..0];
    }
    let skipped = (((row + column) as u64).wrapping_mul(SCATTER) >> 32) as usize % all.len();
    let before_end = LONGEST_ROW.min(all.len() - skipped);
    let start = all.start + skipped;
    [start..start + before_end, all.start..all.start + LONGEST_ROW - before_end]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_row_lends_a_bounded_window_and_every_column_gets_its_turn() {
        let length = 3 * LONGEST_ROW;
        let columns = [0].into_iter().chain(0..length as u32).collect();
        let pattern = Pattern::from_rows(vec![0, 1, 1 + length as u64], columns, length).unwrap();
        let mut turns = vec![0; pattern.len()];
        for column in 0..length {
            let cells = companions(&pattern, 1, column);
            assert_eq!(cells[0].len() + cells[1].len(), LONGEST_ROW);
            cells.into_iter().flatten().for_each(|cell| turns[cell] += 1);
        }
        assert_eq!(turns[0], 0);
        assert!(turns[1..].iter().all(|turns| (LONGEST_ROW * 9 / 10..LONGEST_ROW * 11 / 10).contains(turns)));
    }
}
