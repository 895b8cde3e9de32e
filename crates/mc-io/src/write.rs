//! Writing a data set back with new numbers, in its own format or the one that the output's name asks for.

use crate::dataset::Form;
use crate::{CsvWriter, Dataset, Error, Output, Result, npy};
use mc_linalg::ensure_memory;

/// Gives the new number for a cell, or `None` to leave it. It is told the row, the column, and whether that is a gap.
pub(crate) type Replace<'a> = &'a dyn Fn(usize, usize, bool) -> Option<f64>;

/// Gives one row of the matrix to write, with NaN for a gap.
pub(crate) type Rows<'a> = &'a dyn Fn(usize) -> Vec<f64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Npy,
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

    /// [`write_filled`](Self::write_filled), replacing the observed numbers too.
    pub fn write_values(&self, output: &mut Output, value: impl Fn(usize, usize) -> Option<f64>) -> Result<()> {
        self.write(output, &|row, column, _| value(row, column))
    }

    /// Checks that every cell can be written, so that a fit is not made in vain.
    pub fn check_writable(&self, output: &Output) -> Result<()> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        let what = || format!("every cell of a {rows} x {columns} matrix");
        let refusal =
            |error| Error::new(output.name(), format!("{error}; use fit, and predict the cells that you need"));
        ensure_memory(what, 8.0 * rows as f64 * columns as f64).map_err(refusal)
    }

    fn format_for(&self, output: &Output) -> Format {
        match (ending(output.name()).as_str(), &self.form) {
            ("npy", _) => Format::Npy,
            ("csv" | "tsv" | "txt", _) | (_, Form::Entries { .. } | Form::Table(_)) => Format::Text,
            (_, Form::Array(_)) => Format::Npy,
        }
    }

    fn write(&self, output: &mut Output, replace: Replace<'_>) -> Result<()> {
        self.check_writable(output)?;
        let format = self.format_for(output);
        if let (Form::Table(table), Format::Text) = (&self.form, format) {
            return table.rewrite(output, replace);
        }
        let observed = self.observed()?;
        let (rows, columns) = observed.shape();
        let row = |row: usize| {
            let mut cells = vec![f64::NAN; columns];
            observed.row(row).for_each(|(column, value)| cells[column] = value);
            cells.iter().enumerate().map(|(column, &old)| replace(row, column, old.is_nan()).unwrap_or(old)).collect()
        };
        match (format, &self.form) {
            (Format::Npy, Form::Array(axes)) => npy::write(output, axes, rows, &row),
            (Format::Npy, _) => npy::write(output, &[rows, columns], rows, &row),
            (Format::Text, _) => self.write_csv(output, &row),
        }
    }

    /// A plain table, with labels if the data has any.
    fn write_csv(&self, output: &mut Output, row: Rows<'_>) -> Result<()> {
        let labelled = matches!(self.form, Form::Entries { .. } | Form::Table(_));
        let names: Vec<_> = ["".into()].into_iter().chain(self.columns.iter()).filter(|_| labelled).collect();
        let mut writer = CsvWriter::new(output, &names.iter().map(|name| &**name).collect::<Vec<_>>(), false)?;
        self.rows
            .iter()
            .enumerate()
            .try_for_each(|(index, id)| writer.write(&[&*id][..usize::from(labelled)], row(index)))
    }
}
