//! Writing a data set back with new numbers, in its own format or the one that the output's name asks for.

use super::data::{Dataset, Form};
use crate::error::Result;
use crate::formats::{Dense, Format, TEXT, Writer, format_named_by};
use crate::grid::{Replace, RowWriter, convert};
use crate::options::Layout;
use crate::output::Output;
use crate::records::Field;
use mc_linalg::Observed;
use mc_linalg::internal::ensure_memory;

impl Dataset {
    /// Gives the file back with `fill(row, column)` in each gap. `None` leaves the gap, and a row past the end is
    /// one that holds nothing at all, not even a label.
    ///
    /// The format is the input's, unless the output's name ends as another's does.
    pub fn write_filled(&self, output: &mut Output, fill: impl Fn(usize, usize) -> Option<f64>) -> Result<()> {
        self.write(output, &mut |row, column, is_gap| Ok(if is_gap { fill(row, column) } else { None }))
    }

    /// [`write_filled`](Self::write_filled), replacing the observed numbers too. `value` is also told whether the
    /// cell is a gap.
    pub fn write_values(&self, output: &mut Output, value: impl Fn(usize, usize, bool) -> Option<f64>) -> Result<()> {
        self.write(output, &mut |row, column, is_gap| Ok(value(row, column, is_gap)))
    }

    /// Checks that every cell can be written, so that a fit is not made in vain.
    pub fn check_writable(&self, output: &Output) -> Result<()> {
        let (rows, columns) = (self.rows().len(), self.columns().len());
        if let Writer::Cells { check_size, .. } = self.format_for(output).writer {
            check_size(output, (rows, columns))?;
        }
        if let Form::Table(table) = &self.form
            && self.format_for(output) == self.format
        {
            table.document.check_editable(output)?;
        }
        let what = || format!("every cell of a {rows} x {columns} matrix");
        ensure_memory(what, size_of::<f64>() as f64 * rows as f64 * columns as f64)
            .map_err(|error| output.error(format!("{error}; use fit, and predict the cells that you need")))
    }

    fn format_for(&self, output: &Output) -> &'static Format {
        if let Some(named) = format_named_by(output) {
            return named;
        }
        // A terminal or a pipe expects text.
        let suits_output = self.format.is_text || output.is_file();
        if suits_output && self.layout() == Layout::Table { self.format } else { TEXT }
    }

    pub(crate) fn write(&self, output: &mut Output, replace: Replace<'_>) -> Result<()> {
        self.check_writable(output)?;
        let format = self.format_for(output);
        match (&self.form, format.writer) {
            (Form::Table(table), _) if format == self.format => {
                table.document.write_edited(output, &mut table.edits(replace))
            }
            (Form::Table(table), Writer::Cells { start, .. }) => convert(table, replace, start(output)),
            (_, Writer::Cells { start, .. }) => self.write_cells(start(output), replace),
            (_, Writer::Numbers(write)) => {
                let observed = self.matrix()?;
                let shape = observed.shape();
                let axes = match &self.form {
                    Form::Matrix(Some(axes)) => axes.clone(),
                    _ => vec![shape.0, shape.1],
                };
                let is_blank =
                    |row, column| matches!(&self.form, Form::Table(table) if table.holes.is_blank(row, column));
                let replace = &mut |row, column, is_gap| replace(row, column, is_gap && !is_blank(row, column));
                write(output, Dense { shape, axes, row: &mut |row| replaced_row(&observed, row, replace) })
            }
        }
    }

    /// Writes a plain table, with labels if the data has any.
    fn write_cells(&self, mut writer: Box<dyn RowWriter + '_>, replace: Replace<'_>) -> Result<()> {
        let observed = self.matrix()?;
        let has_labels = self.layout() == Layout::Triplets;
        if has_labels {
            writer.put(Field::EMPTY);
            for id in self.columns().iter() {
                writer.put(Field::Id(&id));
            }
            writer.end_row()?;
        }
        for (row, id) in self.rows().iter().enumerate() {
            if has_labels {
                writer.put(Field::Id(&id));
            }
            for number in replaced_row(&observed, row, replace)? {
                writer.put(if number.is_nan() { Field::EMPTY } else { Field::Number(number) });
            }
            writer.end_row()?;
        }
        writer.finish()
    }
}

/// One row with the numbers that `replace` gives, and NaN in the gaps that it leaves.
fn replaced_row(observed: &Observed, row: usize, replace: Replace<'_>) -> Result<Vec<f64>> {
    let mut cells = vec![f64::NAN; observed.shape().1];
    for (column, value) in observed.row(row) {
        cells[column] = value;
    }
    for (column, cell) in cells.iter_mut().enumerate() {
        if let Some(number) = replace(row, column, cell.is_nan())? {
            *cell = number;
        }
    }
    Ok(cells)
}
