//! Writing a data set back with new values, in its own format or the one that the output's name asks for.

use super::data::{Dataset, Form};
use crate::error::{Error, Result, quoted};
use crate::formats::{Dense, Format, TEXT, Writer, format_named_by};
use crate::grid::{Changes, ColumnChanges, Numbers, Replace, RowWriter, convert};
use crate::options::Layout;
use crate::output::Output;
use crate::records::Field;
use mc_linalg::Observed;
use mc_linalg::internal::ensure_memory;

/// Data in memory, with new values.
#[derive(Debug)]
pub enum Replaced {
    /// The cells that change in each column of a frame.
    Frame(Vec<ColumnChanges>),
    /// Every cell of a matrix, row by row, with NaN in the gaps that stay.
    Matrix(Vec<f64>),
}

impl Dataset {
    /// Gives the file back with `fill(row, column)` in each gap. `None` leaves the gap. If the file says that its
    /// matrix is symmetric or skew-symmetric, a gap and its mirror image share the mean of their two fills.
    ///
    /// The format is the input's, unless the output's name ends as another's does. It is an error if the name ends as
    /// that of a well-known format that cannot be written.
    pub fn write_filled(&self, output: &mut Output, fill: impl Fn(usize, usize) -> Option<f64>) -> Result<()> {
        self.write(output, &mut Gaps { data: self, fill })
    }

    /// What is written in a gap, given each cell's own `fill`: a gap and its mirror image share one.
    pub(crate) fn shared_fill(
        &self,
        (row, column): (usize, usize),
        mut fill: impl FnMut(usize, usize) -> Result<Option<f64>>,
    ) -> Result<Option<f64>> {
        match self.mirror() {
            Some(sign) => Ok(mirrored(fill(row, column)?, fill(column, row)?, sign)),
            None => fill(row, column),
        }
    }

    /// What the file says a cell is multiplied by to give its mirror image, if it says so.
    pub(crate) fn mirror(&self) -> Option<f64> {
        if let Form::Matrix(matrix) = &self.form { matrix.structure.mirror } else { None }
    }

    /// [`write_filled`](Self::write_filled), replacing the observed numbers too. `value` is also told whether the
    /// cell is a gap.
    pub fn write_values(&self, output: &mut Output, value: impl Fn(usize, usize, bool) -> Option<f64>) -> Result<()> {
        self.write(output, &mut Numbers(value))
    }

    /// Checks that every cell can be written, so that a fit is not made in vain.
    pub fn check_writable(&self, output: &Output) -> Result<()> {
        let (rows, columns) = (self.rows().len(), self.columns().len());
        if let Writer::Cells { check_size, .. } = self.format_for(output)?.writer {
            check_size(output, (rows, columns))?;
        }
        if let Form::Table(table) = &self.form {
            if self.format_for(output)? == self.format {
                table.document.check_editable(output)?;
            } else if let Some(&field) = table.outline.opaque.first().filter(|_| self.keeps_text_in(output)) {
                let name = quoted(&table.outline.text_name(field));
                return Err(output.error(format!(
                    "the column {name} holds lists, records or bytes, which this format cannot carry; write .parquet, or drop the column"
                )));
            }
        }
        self.check_room().map_err(|cause| output.error(cause))
    }

    /// Checks that there is memory for every cell.
    pub(crate) fn check_room(&self) -> Result<(), String> {
        let (rows, columns) = self.shape();
        let what = || format!("every cell of a {rows} x {columns} matrix");
        ensure_memory(what, size_of::<f64>() as f64 * rows as f64 * columns as f64)
            .map_err(|error| format!("{error}; use fit, and predict the cells that you need"))
    }

    /// What `replace` makes of a caller's frame or matrix.
    pub(crate) fn replaced(&self, replace: &mut dyn Replace) -> Result<Replaced> {
        if let Some(table) = self.table().filter(|table| table.outline.is_frame) {
            let changes = Changes::of(&mut *table.document.records(), &mut table.edits(replace), table.outline.width)?;
            return Ok(Replaced::Frame(changes.columns));
        }
        self.check_room().map_err(|cause| Error::new(self.name(), cause))?;
        let mut cells = Vec::new();
        self.with_dense(replace, |dense| {
            cells.reserve(dense.shape.0 * dense.shape.1);
            for row in 0..dense.shape.0 {
                cells.extend((dense.row)(row)?);
            }
            Ok(())
        })?;
        Ok(Replaced::Matrix(cells))
    }

    /// Whether the output's format can hold text beside the numbers.
    pub(crate) fn keeps_text_in(&self, output: &Output) -> bool {
        self.format_for(output).is_ok_and(|format| matches!(format.writer, Writer::Cells { .. }))
    }

    fn format_for(&self, output: &Output) -> Result<&'static Format> {
        // A terminal or a pipe expects text.
        let suits_output = self.format.is_text || output.is_file();
        let usual = if suits_output && self.layout() == Layout::Table { self.format } else { TEXT };
        Ok(format_named_by(output)?.unwrap_or(usual))
    }

    pub(crate) fn write(&self, output: &mut Output, replace: &mut dyn Replace) -> Result<()> {
        self.check_writable(output)?;
        let format = self.format_for(output)?;
        match (&self.form, format.writer) {
            (Form::Table(table), _) if format == self.format => {
                table.document.write_edited(output, &mut table.edits(replace))
            }
            (Form::Table(table), Writer::Cells { start, .. }) => convert(table, replace, start(output)),
            (_, Writer::Cells { start, .. }) => {
                self.with_dense(replace, |dense| self.write_cells(start(output), dense))
            }
            (_, Writer::Numbers(write)) => self.with_dense(replace, |dense| write(output, dense)),
            (_, Writer::None) => Err(output.error("this format cannot be written")),
        }
    }

    /// Calls `write` with every cell of the matrix.
    fn with_dense(&self, replace: &mut dyn Replace, write: impl FnOnce(Dense<'_>) -> Result<()>) -> Result<()> {
        let observed = self.matrix()?;
        let (rows, columns) = observed.shape();
        let Form::Matrix(matrix) = &self.form else {
            let is_blank = |row, column| matches!(&self.form, Form::Table(table) if table.holes.is_blank(row, column));
            let mut number = |row, column, is_gap| replace.number(row, column, is_gap && !is_blank(row, column));
            let row = &mut |row| replaced_row(&observed, row, &mut number);
            return write(Dense { shape: (rows, columns), axes: vec![rows, columns], row });
        };
        let columns = matrix.full_width().unwrap_or(columns);
        let axes = matrix.structure.axes.clone().unwrap_or(vec![rows, columns]);
        let mut number = |row, column, is_gap| replace.number(row, column, is_gap);
        let row = &mut |row| Ok(matrix.widened(row, replaced_row(&observed, row, &mut number)?));
        write(Dense { shape: (rows, columns), axes, row })
    }

    /// Writes a plain table, with labels if the data has any.
    fn write_cells(&self, mut writer: Box<dyn RowWriter + '_>, dense: Dense<'_>) -> Result<()> {
        let has_labels = self.layout() == Layout::Triplets;
        if has_labels {
            writer.put(Field::EMPTY);
            for id in self.columns().iter() {
                writer.put(Field::Id(&id));
            }
            writer.end_row()?;
        } else if writer.is_columnar() {
            (1..=dense.shape.1).for_each(|number| writer.put(Field::Text(&number.to_string())));
            writer.end_row()?;
        }
        let (rows, columns) = dense.shape;
        for (row, id) in self.rows().iter().enumerate() {
            if has_labels {
                writer.put(Field::Id(&id));
            }
            let numbers = (dense.row)(row)?;
            // Without labels, an empty row or column at an edge would be taken for padding, so the corners are marked.
            let may_lose_edges = writer.has_types() || numbers.iter().all(|number| number.is_nan());
            let marks_corners = may_lose_edges && !has_labels && !writer.is_columnar();
            for (column, number) in numbers.into_iter().enumerate() {
                let is_corner = (row, column) == (0, 0) || (row + 1, column + 1) == (rows, columns);
                let gap = if marks_corners && is_corner { Field::GAP } else { Field::EMPTY };
                writer.put(if number.is_nan() { gap } else { Field::Number(number) });
            }
            writer.end_row()?;
        }
        writer.finish()
    }
}

/// Puts a caller's numbers in the gaps.
struct Gaps<'a, F> {
    data: &'a Dataset,
    fill: F,
}

impl<F: Fn(usize, usize) -> Option<f64>> Replace for Gaps<'_, F> {
    fn number(&mut self, row: usize, column: usize, is_gap: bool) -> Result<Option<f64>> {
        if !is_gap {
            return Ok(None);
        }
        self.data.shared_fill((row, column), |row, column| Ok((self.fill)(row, column)))
    }
}

/// The mean of what a cell's own number and its mirror image's say of it.
pub(crate) fn mirrored(own: Option<f64>, image: Option<f64>, sign: f64) -> Option<f64> {
    let image = image.map(|image| sign * image);
    match (own, image) {
        (Some(own), Some(image)) => Some(own.midpoint(image)),
        _ => own.or(image),
    }
}

/// One row with the numbers that `replace` gives, and NaN in the gaps that it leaves.
fn replaced_row(
    observed: &Observed,
    row: usize,
    replace: &mut impl FnMut(usize, usize, bool) -> Result<Option<f64>>,
) -> Result<Vec<f64>> {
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
