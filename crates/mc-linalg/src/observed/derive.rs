//! New entries from old: other values, a subset, the transpose.

use super::Observed;
use crate::{Error, Result, check, parallel, vector};
use std::ops::Range;

/// Entries in one task of a plain pass.
const TASK_ENTRIES: usize = 1 << 16;

impl Observed {
    /// The same cells with the values `change(row, column, value)`, which must be finite. It is called in order.
    pub fn map(&self, mut change: impl FnMut(usize, usize, f64) -> f64) -> Result<Self> {
        let mut values = Vec::with_capacity(self.len());
        self.iter().for_each(|(row, column, value)| values.push(change(row, column, value)));
        self.with_values(values)
    }

    /// [`map`](Self::map), in parallel.
    pub fn par_map(&self, change: impl Fn(usize, usize, f64) -> f64 + Sync) -> Result<Self> {
        let mut values = vec![0.0; self.len()];
        self.update_rows(&mut values, |row, output| {
            output.iter_mut().zip(self.row(row)).for_each(|(new, (column, value))| *new = change(row, column, value));
        });
        self.with_values(values)
    }

    /// Calls `change` on each row's part of a vector at the entries, in parallel. Panics if its length differs.
    #[doc(hidden)]
    pub fn update_rows<T: Send>(&self, at_entries: &mut [T], change: impl Fn(usize, &mut [T]) + Sync) {
        assert_eq!(at_entries.len(), self.len(), "there must be one for each entry");
        let tasks = parallel::with_pieces(self.bands(64), at_entries, |rows| self.band(rows).len());
        parallel::map(tasks, |(rows, piece)| {
            let start = self.band(&rows).start;
            for row in rows {
                let entries = self.row_range(row);
                change(row, &mut piece[entries.start - start..entries.end - start]);
            }
        });
    }

    /// What `work` makes of each of at most `most` bands of rows, in parallel. The bands depend on the entries alone.
    #[doc(hidden)]
    pub fn map_bands<T: Send>(&self, most: usize, work: impl Fn(Range<usize>) -> T + Send + Sync) -> Vec<T> {
        parallel::map(self.bands(most), work)
    }

    pub(crate) fn bands(&self, most: usize) -> Vec<Range<usize>> {
        parallel::balanced_ranges(self.offsets(), 1 << (self.len() / TASK_ENTRIES).min(most).max(1).ilog2())
    }

    /// The same cells with other values, which must be finite.
    pub fn with_values(&self, values: Vec<f64>) -> Result<Self> {
        check::equal("the number of values", values.len(), self.len())?;
        Self { cells: self.cells.clone(), values: values.into() }.checked()
    }

    /// These entries, if their values are finite.
    pub(super) fn checked(self) -> Result<Self> {
        let Some(at) = vector::first_not_finite(&self.values) else { return Ok(self) };
        let row = self.row_of(at);
        Err(Error::NotFinite { row, column: self.columns()[at] as usize, value: self.values[at] })
    }

    /// The entries for which `keep(row, column, value)` holds, in a matrix of the same shape. It is called in order.
    pub fn filter(&self, mut keep: impl FnMut(usize, usize, f64) -> bool) -> Self {
        let mut flags = Vec::with_capacity(self.len());
        for row in 0..self.shape().0 {
            flags.extend(self.row(row).map(|(column, value)| keep(row, column, value)));
        }
        self.select(&flags)
    }

    /// The entries whose flag is set. Panics unless there is one for each entry.
    #[doc(hidden)]
    pub fn select(&self, flags: &[bool]) -> Self {
        assert_eq!(flags.len(), self.len(), "there must be one flag for each entry");
        let kept_in = |row| flags[self.row_range(row)].iter().map(|&flag| u32::from(flag)).sum::<u32>() as usize;
        let mut offsets = vec![0];
        for count in self.map_bands(64, |rows| rows.map(kept_in).collect::<Vec<_>>()).into_iter().flatten() {
            offsets.push(offsets[offsets.len() - 1] + count);
        }
        let (columns, values) = filled_in_pieces(self.bands(64), &offsets, |rows, columns, values| {
            let (entries, mut next) = (self.band(&rows), 0);
            let cells = self.columns()[entries.clone()].iter().zip(&self.values[entries.clone()]);
            // Each entry is written, and then kept or overwritten: a random choice would defeat a branch.
            for ((&column, &value), &flag) in cells.zip(&flags[entries]) {
                let Some(places) = columns.get_mut(next).zip(values.get_mut(next)) else { break };
                (*places.0, *places.1) = (column, value);
                next += usize::from(flag);
            }
        });
        Self::from_rows(self.shape(), offsets, columns, values)
    }

    /// The entries of the transposed matrix.
    pub fn transposed(&self) -> Self {
        let (offsets, (height, width)) = (self.column_offsets(), self.shape());
        let strips = parallel::balanced_ranges(offsets, rayon::current_num_threads().min(self.len() / TASK_ENTRIES));
        let (rows, values) = filled_in_pieces(strips, offsets, |strip, rows, values| {
            let mut next: Vec<usize> = offsets[strip.clone()].iter().map(|at| at - offsets[strip.start]).collect();
            for row in 0..height {
                let entries = self.row_within(row, &strip);
                for (&column, &value) in self.columns()[entries.clone()].iter().zip(&self.values[entries]) {
                    let place = &mut next[column as usize - strip.start];
                    (rows[*place], values[*place]) = (row as u32, value);
                    *place += 1;
                }
            }
        });
        Self::from_counted_rows((width, height), [offsets.to_vec(), self.offsets().to_vec()], rows, values)
    }
}

/// The indices and values of compressed lines with these `offsets`, of which `fill` writes each range in parallel.
fn filled_in_pieces(
    ranges: Vec<Range<usize>>,
    offsets: &[usize],
    fill: impl Fn(Range<usize>, &mut [u32], &mut [f64]) + Sync,
) -> (Vec<u32>, Vec<f64>) {
    let count = offsets[offsets.len() - 1];
    let (mut indices, mut values) = (vec![0; count], vec![0.0; count]);
    parallel::map(parallel::with_entries(ranges, offsets, &mut indices, &mut values), |(lines, indices, values)| {
        fill(lines, indices, values)
    });
    (indices, values)
}
