//! Where a matrix has entries, without their values.

use crate::observed::Cells;
use crate::{Observed, parallel};
use std::ops::Range;
use std::sync::Arc;

/// Some cells of a matrix, as compressed rows. It takes 4 bytes a cell, which it shares with its clones, and with
/// any entries that it was made from.
#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    /// Where each row starts in `columns`, and last where they all end.
    offsets: Arc<Vec<u64>>,
    columns: Columns,
    width: usize,
}

/// The column of each cell.
#[derive(Debug, Clone)]
enum Columns {
    Own(Arc<Vec<u32>>),
    Shared(Arc<Cells>),
}

impl std::ops::Deref for Columns {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        match self {
            Self::Own(columns) => columns,
            Self::Shared(cells) => cells.columns(),
        }
    }
}

impl PartialEq for Columns {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// Which array of some compressed rows is unsound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unsound {
    /// They do not rise from 0 to the number of cells.
    Offsets,
    /// A row's columns do not rise, or reach past the width.
    Columns,
}

impl Pattern {
    /// The cells of these entries.
    pub fn of(observed: &Observed) -> Self {
        let offsets = observed.offsets().iter().map(|&offset| offset as u64).collect();
        Self { offsets: Arc::new(offsets), columns: Columns::Shared(observed.cells()), width: observed.shape().1 }
    }

    /// These compressed rows, if they are sound.
    pub fn from_rows(offsets: Vec<u64>, columns: Vec<u32>, width: usize) -> Result<Self, Unsound> {
        let spans_columns = offsets.first() == Some(&0) && offsets.last() == Some(&(columns.len() as u64));
        if !(spans_columns && offsets.is_sorted()) {
            return Err(Unsound::Offsets);
        }
        let pattern = Self { offsets: Arc::new(offsets), columns: Columns::Own(Arc::new(columns)), width };
        let is_sound = |row: usize| {
            let columns = pattern.row(row);
            columns.is_sorted_by(|a, b| a < b) && columns.last().is_none_or(|&last| (last as usize) < width)
        };
        if (0..pattern.shape().0).all(is_sound) { Ok(pattern) } else { Err(Unsound::Columns) }
    }

    /// The rows and columns of the whole matrix.
    pub fn shape(&self) -> (usize, usize) {
        (self.offsets.len() - 1, self.width)
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Where each row starts among the [`columns`](Self::columns), and last where they all end.
    pub fn offsets(&self) -> &[u64] {
        &self.offsets
    }

    /// The column of each cell.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Where the cells of one row are among all. A row past the end has none.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        match self.offsets.get(row..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    /// The columns of one row, in rising order. A row past the end has none.
    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.columns[self.row_range(row)]
    }

    /// The number of cells in each column.
    pub fn column_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.width];
        for &column in self.columns() {
            counts[column as usize] += 1;
        }
        counts
    }

    /// The cells for which `keep(row, column)` holds. It is called in order.
    pub fn filter(&self, mut keep: impl FnMut(usize, u32) -> bool) -> Self {
        let mut offsets = vec![0];
        let mut columns = Vec::with_capacity(self.len());
        for row in 0..self.shape().0 {
            columns.extend(self.row(row).iter().filter(|&&column| keep(row, column)));
            offsets.push(columns.len() as u64);
        }
        columns.shrink_to_fit();
        Self { offsets: Arc::new(offsets), columns: Columns::Own(Arc::new(columns)), width: self.width }
    }

    /// The same cells in a matrix that is at least as large each way.
    pub fn grown(&self, (rows, width): (usize, usize)) -> Self {
        assert!(rows >= self.shape().0 && width >= self.width, "a pattern cannot shrink");
        let mut offsets = self.offsets.to_vec();
        offsets.resize(rows + 1, self.len() as u64);
        Self { offsets: Arc::new(offsets), columns: self.columns.clone(), width }
    }

    /// The rows of each column.
    pub fn transposed(&self) -> Self {
        let mut offsets = vec![0];
        for count in self.column_counts() {
            offsets.push(offsets[offsets.len() - 1] + u64::from(count));
        }

        let mut next_place = offsets.clone();
        let mut rows = vec![0; self.len()];
        for row in 0..self.shape().0 {
            for &column in self.row(row) {
                let place = &mut next_place[column as usize];
                rows[*place as usize] = row as u32;
                *place += 1;
            }
        }
        Self { offsets: Arc::new(offsets), columns: Columns::Own(Arc::new(rows)), width: self.shape().0 }
    }

    /// Consecutive ranges of rows with about `cells` cells each. They depend on the pattern alone.
    pub(crate) fn bands(&self, cells: usize) -> Vec<Range<usize>> {
        // An empty row is work too, so each row counts as a cell.
        let work: Vec<usize> = self.offsets.iter().zip(0..).map(|(&offset, row)| offset as usize + row).collect();
        parallel::balanced_ranges(&work, work[work.len() - 1] / cells)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn three_cells() -> Observed {
        Observed::from_triplets((3, 4), [(0, 3, 1.0), (0, 1, 1.0), (2, 1, 1.0)]).unwrap()
    }

    #[test]
    fn its_transpose_is_that_of_the_entries() {
        assert_eq!(Pattern::of(&three_cells()).transposed(), Pattern::of(&three_cells().transposed()));
    }

    #[test]
    fn a_row_past_the_end_is_empty() {
        let pattern = Pattern::of(&three_cells());
        assert_eq!([0, 1, 3, usize::MAX].map(|row| pattern.row(row).len()), [2, 0, 0, 0]);
    }

    #[test]
    fn unsound_rows_are_refused() {
        assert_eq!(Pattern::from_rows(vec![0, 2, 2, 3], vec![1, 3, 1], 4), Ok(Pattern::of(&three_cells())));
        for (offsets, columns) in [
            (vec![], vec![]),
            (vec![1, 2], vec![0, 1]),
            (vec![0, 3], vec![0, 1]),
            (vec![0, 3, 2], vec![0, 1]),
            (vec![0, 2], vec![1, 1]),
            (vec![0, 2], vec![1, 4]),
        ] {
            assert!(Pattern::from_rows(offsets, columns, 4).is_err());
        }
    }
}
