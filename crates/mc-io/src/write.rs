//! Writing a data set back with new numbers, in its own format or the one that the output's name asks for.

use crate::csv::CsvWriter;
use crate::dataset::Form;
use crate::workbook::{Cells, Value, Workbook};
use crate::{Dataset, Error, Layout, Output, Result, market, npy};
use mc_linalg::internal::ensure_memory;

/// Gives the new number for a cell, or `None` to leave it. It is told the row, the column, and whether that is a gap.
pub(crate) type Replace<'a> = &'a dyn Fn(usize, usize, bool) -> Option<f64>;

/// Gives one row of the matrix to write, with NaN for a gap.
pub(crate) type Rows<'a> = &'a dyn Fn(usize) -> Vec<f64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Npy,
    Market,
    Workbook,
}

/// The last part of a file's name, but for `.gz`, in lower case.
pub(crate) fn ending(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, ending)| ending).to_owned()
}

impl Dataset {
    /// Gives the file back with `fill(row, column)` in each gap. `None` leaves the gap, and a row past the end is
    /// one that holds nothing at all, not even a label.
    ///
    /// The format is the input's, unless the output's name ends as another's does.
    pub fn write_filled(&self, output: &mut Output, fill: impl Fn(usize, usize) -> Option<f64>) -> Result<()> {
        self.write(output, &|row, column, is_gap| if is_gap { fill(row, column) } else { None })
    }

    /// [`write_filled`](Self::write_filled), replacing the observed numbers too. `value` is also told whether the
    /// cell is a gap.
    pub fn write_values(&self, output: &mut Output, value: impl Fn(usize, usize, bool) -> Option<f64>) -> Result<()> {
        self.write(output, &value)
    }

    /// Checks that every cell can be written, so that a fit is not made in vain.
    pub fn check_writable(&self, output: &Output) -> Result<()> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        if self.format_for(output) == Format::Workbook {
            Workbook::check_size(output, (rows, columns))?;
        }
        let what = || format!("every cell of a {rows} x {columns} matrix");
        let refusal =
            |error| Error::new(output.name(), format!("{error}; use fit, and predict the cells that you need"));
        ensure_memory(what, 8.0 * rows as f64 * columns as f64).map_err(refusal)
    }

    fn format_for(&self, output: &Output) -> Format {
        match (ending(output.name()).as_str(), &self.form) {
            ("npy", _) => Format::Npy,
            ("mtx", _) => Format::Market,
            ("xlsx", _) => Format::Workbook,
            ("csv" | "tsv" | "txt", _) | (_, Form::Entries(_)) => Format::Text,
            (_, Form::Table(table)) if table.workbook.is_some() && output.is_file() => Format::Workbook,
            (_, Form::Array(_)) if output.is_file() => Format::Npy,
            (_, Form::Table(_) | Form::Array(_)) => Format::Text,
            (_, Form::Market) => Format::Market,
        }
    }

    fn write(&self, output: &mut Output, replace: Replace<'_>) -> Result<()> {
        self.check_writable(output)?;
        let format = self.format_for(output);
        match (&self.form, format) {
            (Form::Table(table), Format::Text) => return table.rewrite(output, replace),
            (Form::Table(table), Format::Workbook) => return table.to_workbook(replace)?.write(output),
            _ => {}
        }
        let observed = self.matrix()?;
        let (rows, columns) = observed.shape();
        let row = |row: usize| {
            let mut cells = vec![f64::NAN; columns];
            observed.row(row).for_each(|(column, value)| cells[column] = value);
            cells.iter().enumerate().map(|(column, &old)| replace(row, column, old.is_nan()).unwrap_or(old)).collect()
        };
        match (format, &self.form) {
            (Format::Npy, Form::Array(axes)) => npy::write(output, axes, rows, &row),
            (Format::Npy, _) => npy::write(output, &[rows, columns], rows, &row),
            (Format::Market, _) => market::write(output, (rows, columns), &row),
            (Format::Workbook, _) => self.to_workbook(&row).write(output),
            (Format::Text, _) => self.write_csv(output, &row),
        }
    }

    /// A plain sheet, with labels if the data has any.
    fn to_workbook(&self, row: Rows<'_>) -> Workbook {
        let (margin, mut cells) = (usize::from(self.layout() == Layout::Triplets), Cells::new());
        if margin > 0 {
            cells.extend(
                self.columns.iter().zip(1..).map(|(name, column)| ((0, column), Value::Text(name.into_owned()))),
            );
            cells.extend(self.rows.iter().zip(1..).map(|(name, row)| ((row, 0), Value::Text(name.into_owned()))));
        }
        for index in 0..self.rows.len() {
            let numbers = row(index).into_iter().zip(margin..).filter(|(number, _)| !number.is_nan());
            cells.extend(numbers.map(|(number, column)| ((margin + index, column), Value::Number(number))));
        }
        Workbook::of(cells)
    }

    /// A plain table, with labels if the data has any.
    fn write_csv(&self, output: &mut Output, row: Rows<'_>) -> Result<()> {
        let labelled = self.layout() == Layout::Triplets;
        let names: Vec<_> = ["".into()].into_iter().chain(self.columns.iter()).filter(|_| labelled).collect();
        let mut writer = CsvWriter::new(output, &names.iter().map(|name| &**name).collect::<Vec<_>>(), false)?;
        self.rows
            .iter()
            .enumerate()
            .try_for_each(|(index, id)| writer.write(&[&*id][..usize::from(labelled)], row(index)))
    }
}
