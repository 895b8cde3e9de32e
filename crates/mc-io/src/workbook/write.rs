use super::{Value, Workbook};
use crate::{Error, Output, Result};
use rust_xlsxwriter::{Format, XlsxError};

/// The rows and columns of a sheet.
const LIMITS: (usize, usize) = (1 << 20, 1 << 14);

impl Workbook {
    /// Checks that a sheet can hold this many rows and columns.
    pub(crate) fn check_size(output: &Output, (rows, columns): (usize, usize)) -> Result<()> {
        if rows <= LIMITS.0 && columns <= LIMITS.1 {
            return Ok(());
        }
        Err(Error::new(
            output.name(),
            format!("a sheet holds {} rows and {} columns, not {rows} and {columns}; write CSV", LIMITS.0, LIMITS.1),
        ))
    }

    /// Text is written as text, so that nothing becomes a formula.
    pub(crate) fn write(&self, output: &mut Output) -> Result<()> {
        self.sheets
            .iter()
            .flat_map(|sheet| sheet.cells.keys())
            .try_for_each(|&(row, column)| Self::check_size(output, (row + 1, column + 1)))?;
        let bytes = self.to_bytes().map_err(|error| Error::new(output.name(), error))?;
        output.put(&bytes)
    }

    fn to_bytes(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        for sheet in &self.sheets {
            let target = workbook.add_worksheet().set_name(&sheet.name)?;
            for (&(row, column), value) in &sheet.cells {
                let (row, column) = (row as u32, column as u16);
                match value {
                    Value::Number(number) => target.write_number(row, column, *number),
                    Value::Text(text) => target.write_string(row, column, text),
                    Value::Bool(truth) => target.write_boolean(row, column, *truth),
                    Value::Time(days, format, _) => {
                        target.write_number_with_format(row, column, *days, &Format::new().set_num_format(*format))
                    }
                }?;
            }
            target.autofit();
        }
        workbook.save_to_buffer()
    }
}
