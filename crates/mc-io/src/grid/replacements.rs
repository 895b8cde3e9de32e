//! New values for a table's cells, as edits of its records.

use super::table::{NumberColumn, Table};
use super::traits::{Edit, Edits};
use crate::cells::Cell;
use crate::error::Result;
use crate::records::{Record, Value};

/// Gives the new values of a table's cells, row by row. `None` leaves a cell as it is.
pub(crate) trait Replace {
    /// For a cell of the matrix.
    fn number(&mut self, row: usize, column: usize, is_gap: bool) -> Result<Option<f64>>;

    /// For a cell of a category: text or a number.
    fn label(&mut self, _row: usize, _category: usize, _is_gap: bool) -> Result<Option<Value>> {
        Ok(None)
    }
}

/// A function of the row, the column and whether the cell is a gap, which replaces numbers alone.
pub(crate) struct Numbers<F>(pub(crate) F);

impl<F: FnMut(usize, usize, bool) -> Option<f64>> Replace for Numbers<F> {
    fn number(&mut self, row: usize, column: usize, is_gap: bool) -> Result<Option<f64>> {
        Ok(self.0(row, column, is_gap))
    }
}

impl Table {
    /// What `replace` does to each record of the document, in turn.
    pub(crate) fn edits<'a>(&'a self, replace: &'a mut dyn Replace) -> impl Edits + 'a {
        Replacements { table: self, replace, next_row: 0, edits: Vec::new() }
    }
}

struct Replacements<'a> {
    table: &'a Table,
    replace: &'a mut dyn Replace,
    next_row: usize,
    edits: Vec<Edit<'a>>,
}

impl Edits for Replacements<'_> {
    fn of(&mut self, record: &Record<'_>) -> Result<&[Edit<'_>]> {
        if !self.table.is_row(record) {
            return Ok(&[]);
        }
        let row = self.next_row;
        self.next_row += 1;
        self.edits.clear();
        self.add_numbers(row, record)?;
        let numbers = self.edits.len();
        self.add_labels(row, record)?;
        if self.edits.len() > numbers {
            self.edits.sort_by_key(|edit| edit.field);
        }
        Ok(&self.edits)
    }
}

impl Replacements<'_> {
    fn add_numbers(&mut self, row: usize, record: &Record<'_>) -> Result<()> {
        for (column, NumberColumn { field, style }) in self.table.columns.iter().enumerate() {
            let is_gap = self.table.cells.read(*field, record.field(*field)) == Cell::Gap && !is_blank(record, *field);
            if let Some(number) = self.replace.number(row, column, is_gap)? {
                self.edits.push(Edit { field: *field, value: Value::Number(number), is_gap, style });
            }
        }
        Ok(())
    }

    fn add_labels(&mut self, row: usize, record: &Record<'_>) -> Result<()> {
        let Table { categories, category_columns, plain_style: style, .. } = self.table;
        for (index, (category, column)) in categories.iter().zip(category_columns).enumerate() {
            let is_gap = category.get(row).is_none() && !is_blank(record, column.field);
            let value = match self.replace.label(row, index, is_gap)? {
                None => continue,
                Some(Value::Text(text)) if column.has_truths && text == "TRUE" => Value::Bool(true),
                Some(Value::Text(text)) if column.has_truths && text == "FALSE" => Value::Bool(false),
                Some(value) => value,
            };
            self.edits.push(Edit { field: column.field, value, is_gap, style });
        }
        Ok(())
    }
}

#[inline]
fn is_blank(record: &Record<'_>, field: usize) -> bool {
    record.value(field) == Some(&Value::Blank)
}
