//! A table as dense rows: its numbers, then the level of each category, with NaN in the gaps.

use crate::fit::profile::read_row;
use crate::table::Category;
use mc_linalg::{Block, Observed};

/// A table's numbers and its categories.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) observed: &'a Observed,
    pub(crate) categories: &'a [Category],
}

impl Source<'_> {
    pub(super) fn row_width(&self) -> usize {
        self.observed.shape().1 + self.categories.len()
    }

    pub(super) fn read(&self, row: usize, cells: &mut [f64]) {
        read_row(self.observed, row, cells);
        for (cell, category) in cells[self.observed.shape().1..].iter_mut().zip(self.categories) {
            *cell = category.levels[row].map_or(f64::NAN, f64::from);
        }
    }

    /// Some of the rows.
    pub(crate) fn sheet(&self, rows: &[usize]) -> Block {
        let mut sheet = Block::zeros(rows.len(), self.row_width());
        sheet.update_rows(self.row_width(), |place, cells| self.read(rows[place], cells));
        sheet
    }

    /// All of them.
    pub(crate) fn whole(&self) -> Block {
        self.sheet(&(0..self.observed.shape().0).collect::<Vec<usize>>())
    }
}
