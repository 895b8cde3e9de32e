//! The values of one sheet.

use crate::records::{Record, Value};
use std::collections::BTreeMap;
use std::ops::Range;

/// The cells that hold something.
#[derive(Debug, Clone, Default)]
pub(super) struct Sheet {
    pub(super) name: String,
    /// Each row's values, in the order of their columns.
    rows: BTreeMap<usize, Vec<(usize, Value)>>,
}

impl Sheet {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), rows: BTreeMap::new() }
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: Value) {
        let values = self.rows.entry(row).or_default();
        match values.binary_search_by_key(&column, |(column, _)| *column) {
            Ok(place) => values[place].1 = value,
            Err(place) => values.insert(place, (column, value)),
        }
    }

    /// Every `(row, column, value)`, row by row.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize, &Value)> {
        self.rows.iter().flat_map(|(&row, values)| values.iter().map(move |(column, value)| (row, *column, value)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// One number alone may be a date or a version on a cover sheet.
    pub(super) fn has_numbers(&self) -> bool {
        self.cells().filter(|(_, _, value)| matches!(value, Value::Number(_))).nth(1).is_some()
    }

    /// The number of rows, up to the last that holds anything.
    pub(super) fn height(&self) -> usize {
        self.rows.last_key_value().map_or(0, |(row, _)| row + 1)
    }

    /// The columns from the first that holds anything to the last. Those before are a margin.
    pub(super) fn used_columns(&self) -> Range<usize> {
        let first = self.rows.values().filter_map(|values| values.first()).map(|(column, _)| *column).min();
        let last = self.rows.values().filter_map(|values| values.last()).map(|(column, _)| *column).max();
        first.unwrap_or(0)..last.map_or(0, |last| last + 1)
    }

    /// These columns of one row.
    pub(super) fn record(&self, row: usize, columns: Range<usize>) -> Record<'_> {
        Record::typed(row + 1, self.rows.get(&row).map_or(&[], Vec::as_slice), columns)
    }
}
