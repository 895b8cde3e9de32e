//! Writing a new workbook.

use super::sheet::Sheet;
use crate::error::Result;
use crate::grid::RowWriter;
use crate::output::Output;
use crate::records::{Field, Value};
use rust_xlsxwriter::{Format, XlsxError};

const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;

/// Checks that a sheet can hold this many rows and columns.
pub(super) fn check_size(output: &Output, (rows, columns): (usize, usize)) -> Result<()> {
    if rows <= MOST_ROWS && columns <= MOST_COLUMNS {
        return Ok(());
    }
    Err(output.error(format!(
        "a sheet holds {MOST_ROWS} rows and {MOST_COLUMNS} columns, not {rows} and {columns}; write CSV"
    )))
}

/// Starts a workbook of one sheet.
pub(super) fn start_writing(output: &mut Output) -> Box<dyn RowWriter + '_> {
    Box::new(SheetWriter { output, sheet: Sheet::named("Sheet1"), row: 0, column: 0 })
}

struct SheetWriter<'a> {
    output: &'a mut Output,
    sheet: Sheet,
    /// Where the next field goes.
    row: usize,
    column: usize,
}

impl RowWriter for SheetWriter<'_> {
    fn has_types(&self) -> bool {
        true
    }

    fn put(&mut self, field: Field<'_>) {
        if !field.is_empty() {
            let value = match field {
                Field::Number(number) => Value::Number(number),
                Field::Bool(truth) => Value::Bool(truth),
                Field::Time(time) => Value::Time(Box::new(time.clone())),
                Field::Text(text) | Field::Id(text) => Value::Text(text.to_owned()),
                Field::Raw(_) => Value::Text(field.text().into_owned()),
            };
            self.sheet.set(self.row, self.column, value);
        }
        self.column += 1;
    }

    fn end_row(&mut self) -> Result<()> {
        self.row += 1;
        self.column = 0;
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        write_sheets(&[self.sheet], self.output)
    }
}

/// Text is written as text, so that nothing becomes a formula.
pub(super) fn write_sheets(sheets: &[Sheet], output: &mut Output) -> Result<()> {
    for sheet in sheets {
        check_size(output, (sheet.height(), sheet.used_columns().end))?;
    }
    let bytes = to_bytes(sheets).map_err(|error| output.error(error))?;
    output.put(&bytes)
}

fn to_bytes(sheets: &[Sheet]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for sheet in sheets {
        let target = workbook.add_worksheet().set_name(&sheet.name)?;
        for (row, column, value) in sheet.cells() {
            let (row, column) = (row as u32, column as u16);
            match value {
                Value::Number(number) => target.write_number(row, column, *number),
                Value::Text(text) => target.write_string(row, column, text),
                Value::Bool(truth) => target.write_boolean(row, column, *truth),
                Value::Time(time) => {
                    target.write_number_with_format(row, column, time.days, &Format::new().set_num_format(time.format))
                }
            }?;
        }
        target.autofit();
    }
    workbook.save_to_buffer()
}
