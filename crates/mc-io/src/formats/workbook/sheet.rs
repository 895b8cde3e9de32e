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
        Record::typed(row + 1, self.rows.get(&row).map_or(&[], Vec::as_slice), columns)
    }
}

/// Where a cell is among its row's values, or where it would go.
fn find(values: &[(usize, Value)], place: Place) -> Result<usize, usize> {
    values.binary_search_by_key(&place.column, |(column, _)| *column)
}
