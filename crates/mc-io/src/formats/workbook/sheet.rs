//! The values of one sheet.

use super::area::{Area, Place};
use crate::records::{Record, Value};
use std::collections::BTreeMap;
use std::ops::Range;

/// The cells that hold something.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    /// Each row's values, in the order of their columns. No row is empty.
    rows: BTreeMap<usize, Vec<(usize, Value)>>,
    /// The rows that are no data, though they are among it or under it.
    asides: BTreeMap<usize, Aside>,
}

/// Why a row is neither fitted nor filled.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Aside {
    /// It is a section's heading or a footer, merged across the table.
    Label,
    /// Its formulas sum up other rows.
    Summary,
    /// It has only formulas that were dragged down past the data.
    Padding,
}

impl Sheet {
    pub(super) fn get(&self, place: Place) -> Option<&Value> {
        let values = self.rows.get(&place.row)?;
        find(values, place).ok().map(|index| &values[index].1)
    }

    pub(super) fn get_mut(&mut self, place: Place) -> Option<&mut Value> {
        let values = self.rows.get_mut(&place.row)?;
        find(values, place).ok().map(|index| &mut values[index].1)
    }

    pub(super) fn set(&mut self, place: Place, value: Value) {
        let values = self.rows.entry(place.row).or_default();
        match find(values, place) {
            Ok(index) => values[index].1 = value,
            Err(index) => values.insert(index, (place.column, value)),
        }
    }

    pub(super) fn clear(&mut self, place: Place) {
        let Some(values) = self.rows.get_mut(&place.row) else { return };
        if let Ok(index) = find(values, place) {
            values.remove(index);
        }
        if values.is_empty() {
            self.rows.remove(&place.row);
        }
    }

    pub(super) fn set_aside(&mut self, row: usize, reason: Aside) {
        self.asides.entry(row).or_insert(reason);
    }

    pub(super) fn is_aside(&self, row: usize) -> bool {
        self.asides.contains_key(&row)
    }

    /// The rows that were set aside for this reason, in order.
    pub(super) fn rows_aside(&self, reason: Aside) -> impl Iterator<Item = usize> {
        self.asides.iter().filter(move |(_, own)| **own == reason).map(|(&row, _)| row)
    }

    /// The values of one row, with their columns.
    pub(super) fn row(&self, row: usize) -> &[(usize, Value)] {
        self.rows.get(&row).map_or(&[], Vec::as_slice)
    }

    /// Every value with its place, row by row.
    pub(super) fn cells(&self) -> impl Iterator<Item = (Place, &Value)> {
        self.rows.iter().flat_map(|(&row, values)| {
            values.iter().map(move |(column, value)| (Place { row, column: *column }, value))
        })
    }

    /// The rows up to the last that holds anything, and the columns from the first that does to the last. The columns
    /// before those are a margin.
    pub(super) fn used_area(&self) -> Area {
        let height = self.rows.last_key_value().map_or(0, |(row, _)| row + 1);
        let first = self.rows.values().filter_map(|values| values.first()).map(|(column, _)| *column).min();
        let last = self.rows.values().filter_map(|values| values.last()).map(|(column, _)| *column).max();
        Area { rows: 0..height, columns: first.unwrap_or(0)..last.map_or(0, |last| last + 1) }
    }

    /// Whether any cell of a row shows something.
    pub(super) fn shows_anything_in(&self, row: usize) -> bool {
        self.rows.get(&row).is_some_and(|values| values.iter().any(|(_, value)| !value.as_field().is_empty()))
    }

    /// These columns of one row.
    pub(super) fn record(&self, row: usize, columns: Range<usize>) -> Record<'_> {
        let mut record = Record::typed(row + 1, self.row(row), columns);
        record.is_aside = self.is_aside(row);
        record
    }
}

/// Where a cell is among its row's values, or where it would go.
fn find(values: &[(usize, Value)], place: Place) -> Result<usize, usize> {
    values.binary_search_by_key(&place.column, |(column, _)| *column)
}
