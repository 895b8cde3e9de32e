//! From entries in any order to compressed rows.

use super::Observed;
use super::rows::Rows;
use crate::{Error, Result, check, ensure_memory, parallel, vector};
use serde::{Deserialize, Serialize};

/// What to do with a cell that is given more than once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Duplicates {
    /// Refuse it, and name both positions.
    #[default]
    Error,
    /// Keep the value that comes last.
    Last,
    /// Keep the mean of the values.
    Mean,
}

/// Entries as they arrive, in 16 bytes each, for building an [`Observed`] whose shape is not yet known.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Coordinates {
    rows: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Coordinates {
    /// No entries yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes room for this many more entries if that can be had, so that adding them moves nothing.
    pub fn reserve(&mut self, more: usize) {
        _ = (self.rows.try_reserve(more), self.columns.try_reserve(more), self.values.try_reserve(more));
    }

    /// Adds an entry.
    #[inline(always)]
    pub fn push(&mut self, row: u32, column: u32, value: f64) {
        self.rows.push(row);
        self.columns.push(column);
        self.values.push(value);
    }

    /// The number of entries so far.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there is no entry yet.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Every `(row, column, value)`, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, usize, f64)> + Clone + '_ {
        let cells = self.rows.iter().zip(&self.columns).zip(&self.values);
        cells.map(|((&row, &column), &value)| (row as usize, column as usize, value))
    }

    /// Moves each entry from `(row, column)` to `(rows[row], columns[column])`. Panics if either is too short.
    #[doc(hidden)]
    pub fn renumber(&mut self, rows: &[u32], columns: &[u32]) {
        /// Indices in one task.
        const TASK: usize = 1 << 18;
        for (indices, places) in [(&mut self.rows, rows), (&mut self.columns, columns)] {
            parallel::map(indices.chunks_mut(TASK).collect(), |indices| {
                indices.iter_mut().for_each(|index| *index = places[*index as usize]);
            });
        }
    }

    /// Checks the entries and sorts them.
    pub fn build(&self, shape: (usize, usize), duplicates: Duplicates) -> Result<Observed> {
        self.check(shape)?;
        match self.is_sorted() {
            true => Ok(self.clone().compressed(shape)),
            false => self.sorted(shape, duplicates),
        }
    }

    /// [`build`](Self::build), which leaves no entries here if it succeeds. Sorted ones are then not copied.
    pub fn take(&mut self, shape: (usize, usize), duplicates: Duplicates) -> Result<Observed> {
        self.check(shape)?;
        match self.is_sorted() {
            true => Ok(std::mem::take(self).compressed(shape)),
            false => self.sorted(shape, duplicates).inspect(|_| *self = Self::new()),
        }
    }

    fn check(&self, shape: (usize, usize)) -> Result<()> {
        check_shape(shape)?;
        let within = |keys: &[u32], count: usize| keys.iter().copied().max().is_none_or(|most| (most as usize) < count);
        let outside = vector::widely(|| !within(&self.rows, shape.0) || !within(&self.columns, shape.1));
        if !outside && vector::first_not_finite(&self.values).is_none() {
            return Ok(());
        }
        self.iter().try_for_each(|(row, column, value)| match value.is_finite() {
            false => Err(Error::NotFinite { row, column, value }),
            true if row >= shape.0 || column >= shape.1 => Err(Error::OutOfBounds { row, column, shape }),
            true => Ok(()),
        })
    }

    /// Whether each cell comes after the one before. A stretch is judged without a branch, and so in SIMD.
    fn is_sorted(&self) -> bool {
        const STRETCH: usize = 4096;
        (1..self.len()).step_by(STRETCH).all(|start| {
            let end = self.len().min(start + STRETCH);
            let cells = |lag: usize| self.rows[start - lag..end].iter().zip(&self.columns[start - lag..end]);
            let precedes = |(a, b): ((&u32, &u32), (&u32, &u32))| (a.0 < b.0) | ((a.0 == b.0) & (a.1 < b.1));
            cells(1).zip(cells(0)).fold(true, |all, pair| all & precedes(pair))
        })
    }

    fn compressed(mut self, shape: (usize, usize)) -> Observed {
        if shape.0.checked_mul(shape.1) == Some(self.len()) {
            let offsets =
                [shape, (shape.1, shape.0)].map(|(lines, length)| (0..=lines).map(|at| at * length).collect());
            return Observed::from_counted_rows(shape, offsets, self.columns, self.values);
        }
        let mut offsets = vec![0; shape.0 + 1];
        self.rows.iter().zip(1..).for_each(|(&row, end)| offsets[row as usize + 1] = end);
        (0..shape.0).for_each(|row| offsets[row + 1] = offsets[row + 1].max(offsets[row]));
        self.rows = Vec::new();
        Observed::from_rows(shape, offsets, self.columns, self.values)
    }

    fn grouped_by_row(&self, rows: usize) -> Rows {
        let offsets = offsets_of(&self.rows, rows);

        let (mut columns, mut values) = (vec![0; self.len()], vec![0.0; self.len()]);
        let mut next = offsets.clone();
        for (row, column, value) in self.iter() {
            (columns[next[row]], values[next[row]]) = (column as u32, value);
            next[row] += 1;
        }
        Rows { offsets, columns, values }
    }

    fn sorted(&self, shape: (usize, usize), duplicates: Duplicates) -> Result<Observed> {
        let mut rows = self.grouped_by_row(shape.0);
        if let Some((row, column)) = rows.sort() {
            if duplicates == Duplicates::Error {
                let mut places = self.iter().enumerate().filter(|(_, cell)| (cell.0, cell.1) == (row, column));
                let mut place = || places.next().map_or(0, |(position, _)| position);
                return Err(Error::Duplicate { row, column, positions: (place(), place()) });
            }
            rows.merge(duplicates);
        }
        Ok(Observed::from_rows(shape, rows.offsets, rows.columns, rows.values))
    }
}

pub(super) fn check_shape((rows, columns): (usize, usize)) -> Result<()> {
    let fits = rows.max(columns) < u32::MAX as usize;
    check::that("the shape", (rows, columns), fits, format!("under {} each way", u32::MAX))?;
    ensure_memory(|| format!("the index of a {rows} x {columns} matrix"), 16.0 * (rows as f64 + columns as f64))
}

/// For each key below `count`, how many of `keys` are smaller; then their total.
pub(super) fn offsets_of(keys: &[u32], count: usize) -> Vec<usize> {
    let mut offsets = vec![0; count + 1];
    keys.iter().for_each(|&key| offsets[key as usize + 1] += 1);
    (0..count).for_each(|key| offsets[key + 1] += offsets[key]);
    offsets
}
