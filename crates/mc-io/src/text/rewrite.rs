//! Giving a table back with new numbers in some of its cells, and every other byte as it was.

use super::cells::{Cell, format_number};
use super::records::{Record, Records};
use super::table::{Column, Table};
use crate::labels::whole_number;
use crate::workbook::{Cells, Value, Workbook};
use crate::write::Replace;
use crate::{Decimal, Output, Result, Separator};

impl Table {
    pub(crate) fn rewrite(&self, output: &mut Output, replace: Replace<'_>) -> Result<()> {
        if self.wants_mark && output.is_file() {
            output.put("\u{feff}".as_bytes())?;
        }
        let (text, mut copied, mut number) = (self.text.as_bytes(), 0, String::new());
        self.each_change(replace, |record, column, value| {
            let span = record.span(column.field);
            output.put(&text[std::mem::replace(&mut copied, span.end)..span.start])?;
            self.spell(value, column, &mut number);
            output.put(number.as_bytes())
        })?;
        output.put(&text[copied..])
    }

    /// The table as a workbook: the one that it came from, or else a new one.
    pub(crate) fn to_workbook(&self, replace: Replace<'_>) -> Result<Workbook> {
        let (mut workbook, rows) = match &self.workbook {
            Some(workbook) => (workbook.clone(), None),
            None => self.typed_cells().map(|(cells, rows)| (Workbook::of(cells), Some(rows)))?,
        };
        let margin = self.workbook.as_ref().map_or(0, |workbook| workbook.sheet().margin());
        let cells = &mut workbook.sheets[workbook.chosen].cells;
        self.each_change(replace, |record, column, value| {
            let row = rows.as_ref().map_or(record.line - 1, |lines| lines.partition_point(|&line| line < record.line));
            cells.insert((row, margin + column.field), Value::Number(value));
            Ok(())
        })?;
        Ok(workbook)
    }

    /// Every field, as a number where it was read as one and otherwise as text. Also the line of each row.
    fn typed_cells(&self) -> Result<(Cells, Vec<usize>)> {
        let (mut cells, mut lines) = (Cells::new(), Vec::new());
        let mut records = Records::over(&self.name, self.text.as_bytes(), self.outline.separator);
        while let Some(record) = records.next()? {
            for (field, text) in
                (0..record.len()).map(|field| (field, record.text(field))).filter(|(_, text)| !text.is_empty())
            {
                let measured = self.columns.binary_search_by_key(&field, |column| column.field).is_ok()
                    && !self.outline.skips(&record);
                let value = match self.cells.read(record.raw(field)) {
                    Cell::Number(number) if measured || whole_number(text.as_bytes()).is_some() => {
                        Value::Number(number)
                    }
                    _ => Value::Text(text.into_owned()),
                };
                cells.insert((lines.len(), field), value);
            }
            lines.push(record.line);
        }
        Ok((cells, lines))
    }

    fn each_change(
        &self,
        replace: Replace<'_>,
        mut change: impl FnMut(&Record<'_>, &Column, f64) -> Result<()>,
    ) -> Result<()> {
        self.each_row(|row, record| {
            self.columns.iter().enumerate().try_for_each(|(index, column)| {
                let is_gap = self.cells.read(record.raw(column.field)) == Cell::Gap;
                replace(row.unwrap_or(usize::MAX), index, is_gap).map_or(Ok(()), |value| change(record, column, value))
            })
        })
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
