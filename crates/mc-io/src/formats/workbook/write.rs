//! Writing a new workbook.

use super::area::{MOST_COLUMNS, MOST_ROWS, Place};
use super::kind::Kind;
use super::package::Package;
use super::sheet::Sheet;
use super::xml::{Parsed, in_words};
use crate::error::Result;
use crate::grid::RowWriter;
use crate::output::{Output, ending};
use crate::records::{Field, Value};
use rust_xlsxwriter::{Format, XlsxError};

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
    Box::new(SheetWriter { output, sheet: Sheet::default(), row: 0, column: 0 })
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
                Field::Text(text) | Field::Label(text) | Field::Id(text) => Value::Text(text.to_owned()),
                Field::Raw(_) => Value::Text(field.text().into_owned()),
            };
            self.sheet.set(Place { row: self.row, column: self.column }, value);
        }
        self.column += 1;
    }

    fn end_row(&mut self) -> Result<()> {
        self.row += 1;
        self.column = 0;
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let used = self.sheet.used_area();
        check_size(self.output, (used.rows.end, used.columns.end))?;
        let mut bytes = to_bytes(&self.sheet).map_err(|error| self.output.error(error))?;
        if let Some(kind) = Kind::of_ending(&ending(self.output.name())).filter(|&kind| kind != Kind::Plain) {
            bytes = as_kind(&bytes, kind).map_err(|cause| self.output.error(cause))?;
        }
        self.output.put(&bytes)
    }
}

/// Text is written as text, so that nothing becomes a formula.
fn to_bytes(sheet: &Sheet) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let target = workbook.add_worksheet();
    for (place, value) in sheet.cells() {
        let (row, column) = (place.row as u32, place.column as u16);
        match value.as_field() {
            Field::Number(number) => target.write_number(row, column, number),
            Field::Bool(truth) => target.write_boolean(row, column, truth),
            Field::Time(time) => {
                target.write_number_with_format(row, column, time.days, &Format::new().set_num_format(time.format))
            }
            Field::Text(text) => target.write_string(row, column, text),
            other => target.write_string(row, column, other.text()),
        }?;
    }
    target.autofit();
    workbook.save_to_buffer()
}

fn as_kind(plain: &[u8], kind: Kind) -> Parsed<Vec<u8>> {
    let mut package = Package::open(plain)?;
    kind.give_to(&mut package)?;
    package.into_bytes().map_err(in_words)
}
