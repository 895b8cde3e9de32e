//! Putting each row in order, and merging its repeats.

use super::Duplicates;
use crate::parallel;

/// Compressed rows that may be unsorted, and may repeat a column.
pub(super) struct Rows {
    pub(super) offsets: Vec<usize>,
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<f64>,
}

impl Rows {
    /// Sorts each row by column, keeping repeats in their order. Returns the first cell that is repeated.
    pub(super) fn sort(&mut self) -> Option<(usize, usize)> {
        let offsets = &self.offsets;
        let ranges = parallel::balanced_ranges(offsets, self.values.len() >> 16);
        let tasks = parallel::with_entries(ranges, offsets, &mut self.columns, &mut self.values);
        let repeats = parallel::map(tasks, |(rows, columns, values)| {
            let (base, mut pairs, mut repeat) = (offsets[rows.start], Vec::new(), None);
            for row in rows {
                let range = offsets[row] - base..offsets[row + 1] - base;
                let (columns, values) = (&mut columns[range.clone()], &mut values[range]);
                if columns.is_sorted_by(|a, b| a < b) {
                    continue;
                }
                pairs.extend(columns.iter().copied().zip(values.iter().copied()));
                pairs.sort_by_key(|pair| pair.0);
                pairs.drain(..).enumerate().for_each(|(at, pair)| (columns[at], values[at]) = pair);
                let twice = columns.windows(2).find(|pair| pair[0] == pair[1]);
                repeat = repeat.or(twice.map(|pair| (row, pair[0] as usize)));
            }
            repeat
        });
        repeats.into_iter().flatten().next()
    }

    /// Leaves one entry for each run of equal columns.
    pub(super) fn merge(&mut self, duplicates: Duplicates) {
        let (mut read, mut written) = (0, 0);
        for end in &mut self.offsets[1..] {
            while read < *end {
                let column = self.columns[read];
                let run = self.columns[read..*end].iter().take_while(|&&other| other == column).count();
                self.values[written] = match duplicates {
                    Duplicates::Mean => self.values[read..read + run].iter().map(|value| value / run as f64).sum(),
                    Duplicates::Last | Duplicates::Error => self.values[read + run - 1],
                };
                self.columns[written] = column;
                (read, written) = (read + run, written + 1);
            }
            *end = written;
        }
        self.columns.truncate(written);
        self.values.truncate(written);
    }
}
