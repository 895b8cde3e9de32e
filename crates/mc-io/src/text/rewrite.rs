//! Giving a table back with new numbers in some of its cells, and every other byte as it was.

use super::cells::{Cell, format_number};
use super::table::{Column, Table};
use crate::write::Replace;
use crate::{Decimal, Output, Result, Separator};

impl Table {
    pub(crate) fn rewrite(&self, output: &mut Output, replace: Replace<'_>) -> Result<()> {
        if self.wants_mark && output.is_file() {
            output.put("\u{feff}".as_bytes())?;
        }
        let text = self.text.as_bytes();
        let (mut copied, mut number) = (0, String::new());
        self.each_row(|row, record| {
            for (index, column) in self.columns.iter().enumerate() {
                let is_gap = self.cells.read(record.raw(column.field)) == Cell::Gap;
                if let Some(value) = replace(row.unwrap_or(usize::MAX), index, is_gap) {
                    let span = record.span(column.field);
                    output.put(&text[copied..span.start])?;
                    self.spell(value, column, &mut number);
                    output.put(number.as_bytes())?;
                    copied = span.end;
                }
            }
            Ok(())
        })?;
        output.put(&text[copied..])
    }

    /// Writes a number as its column does: with the table's decimal mark, and the column's unit.
    fn spell(&self, value: f64, column: &Column, text: &mut String) {
        format_number(value, text);
        if self.cells.decimal() == Decimal::Comma {
            *text = text.replace('.', ",");
        }
        text.insert_str(usize::from(value < 0.0), &column.units.0);
        text.push_str(&column.units.1);
        let separator = self.outline.separator;
        if matches!(separator, Separator::Comma | Separator::Spaces) && text.contains(separator.text()) {
            *text = format!("\"{text}\"");
        }
    }
}
