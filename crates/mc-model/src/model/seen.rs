//! Which cells a model was fitted to.

use crate::stored::{Array, NamedArrays, Stored, unsound};
use mc_linalg::{Observed, Result};

/// Which cells were fitted, as compressed rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Seen {
    /// Where each row starts in `columns`, and last where they all end.
    offsets: Vec<u64>,
    columns: Vec<u32>,
}

impl Seen {
    pub(crate) fn of(observed: &Observed) -> Self {
        let ends = (0..observed.shape().0).map(|row| observed.row_range(row).end as u64);
        Self { offsets: [0].into_iter().chain(ends).collect(), columns: observed.columns().to_vec() }
    }

    /// The columns of one row, in rising order. A row past the end has none.
    pub(super) fn row(&self, row: usize) -> &[u32] {
        match self.offsets.get(row..) {
            Some(&[start, end, ..]) => &self.columns[start as usize..end as usize],
            _ => &[],
        }
    }

    /// How many gaps come before this one, row by row, among `width` columns. A cell that was seen is not a gap.
    pub(super) fn gaps_before(&self, row: usize, column: usize, width: usize) -> Option<usize> {
        let seen_in_row = self.row(row).binary_search(&(column as u32)).err()?;
        Some(row * width + column - self.offsets[row] as usize - seen_in_row)
    }

    /// The rows of each of `width` columns.
    pub(super) fn transposed(&self, width: usize) -> Self {
        let mut offsets = vec![0; width + 1];
        for &column in &self.columns {
            offsets[column as usize + 1] += 1;
        }
        for column in 0..width {
            offsets[column + 1] += offsets[column];
        }

        let mut next_place = offsets.clone();
        let mut rows = vec![0; self.columns.len()];
        for row in 0..self.offsets.len() - 1 {
            for &column in self.row(row) {
                let place = &mut next_place[column as usize];
                rows[*place as usize] = row as u32;
                *place += 1;
            }
        }
        Self { offsets, columns: rows }
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        vec![("seen_offsets", Array::offsets(&self.offsets)), ("seen_columns", Array::indices(&self.columns))]
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, (rows, width): (usize, usize)) -> Result<Self> {
        let entries = stored.axis("seen_columns", 0)?;
        let columns = stored.indices("seen_columns", entries)?;
        let offsets = stored.offsets("seen_offsets", rows + 1)?;
        if offsets[0] != 0 || offsets[rows] != entries as u64 || !offsets.is_sorted() {
            return Err(unsound("seen_offsets"));
        }

        let seen = Self { offsets, columns };
        for row in 0..rows {
            let columns = seen.row(row);
            let rises = columns.is_sorted_by(|a, b| a < b);
            let is_inside = columns.last().is_none_or(|&last| (last as usize) < width);
            if !(rises && is_inside) {
                return Err(unsound("seen_columns"));
            }
        }
        Ok(seen)
    }
}
