//! Where a sheet's data is, as it looks before its merged ranges are applied.

use super::area::Area;
use crate::cells::Cell;
use crate::grid::Outline;
use std::ops::Range;

/// The part of a sheet under its titles and headings.
pub(super) struct Body {
    pub(super) rows: Range<usize>,
    /// The columns that hold more numbers than words, in order.
    pub(super) number_columns: Vec<usize>,
    /// Those that hold more words than numbers, in order.
    pub(super) label_columns: Vec<usize>,
}

impl Body {
    pub(super) fn of(outline: &Outline, used: &Area) -> Self {
        let mut number_columns = Vec::new();
        let mut label_columns = Vec::new();
        for (field, column) in used.columns.clone().enumerate() {
            let cells = || outline.rows.iter().map(|row| row.cell(field));
            let numbers = cells().filter_map(Cell::number).count();
            let words = cells().filter(|&cell| cell == Cell::Word).count();
            if numbers > words {
                number_columns.push(column);
            } else if words > numbers {
                label_columns.push(column);
            }
        }
        Self { rows: outline.last_preamble_line..used.rows.end, number_columns, label_columns }
    }

    /// How many of these columns hold numbers.
    pub(super) fn number_columns_among(&self, columns: &Range<usize>) -> usize {
        let before = |end: usize| self.number_columns.partition_point(|&column| column < end);
        before(columns.end) - before(columns.start)
    }
}
