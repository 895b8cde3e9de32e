//! Reading a table, and keeping its text so that it can be given back.

use super::cells::{Cell, CellReader, Marks, complaint};
use super::columns::{Role, Survey};
use super::outline::names_totals;
use super::records::{Record, Records};
use super::{Outline, Text, describe_decimal};
use crate::dataset::Form;
use crate::labels::all_distinct;
use crate::source::decode;
use crate::workbook::Workbook;
use crate::{Dataset, Error, Labels, ReadOptions, Result, Separator};
use mc_linalg::Coordinates;
use mc_linalg::internal::ensure_memory;

/// A table as it was typed.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) outline: Outline,
    pub(super) cells: CellReader,
    /// The columns of the matrix.
    pub(super) columns: Vec<Column>,
    /// Whether Excel would need a byte-order mark to read this text as UTF-8.
    pub(crate) wants_mark: bool,
    pub(crate) workbook: Option<Workbook>,
    /// Lines of bare separators before this one are rows with no values. Later ones are a spreadsheet's padding.
    fills_bare_rows_until: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub(super) field: usize,
    pub(super) units: (String, String),
}

impl Table {
    /// Calls `visit` on each row, with its index in the matrix. A row of bare separators has none.
    pub(super) fn each_row(&self, mut visit: impl FnMut(Option<usize>, &Record<'_>) -> Result<()>) -> Result<()> {
        let mut records = Records::over(&self.name, self.text.as_bytes(), self.outline.separator);
        let mut rows = 0;
        while let Some(record) = records.next()? {
            if self.outline.skips(&record) {
                continue;
            }
            if !record.empty_from(0) {
                self.outline.check_width(&self.name, &record)?;
                visit(Some(rows), &record)?;
                rows += 1;
            } else if record.len() >= self.outline.width && record.line < self.fills_bare_rows_until {
                visit(None, &record)?;
            }
        }
        Ok(())
    }

    fn error_at(&self, line: usize, field: usize, cause: String) -> Error {
        Error::new(&self.name, cause).at_line(line).at_column(field, self.outline.heading(field))
    }

    /// The first pass: finds the columns of numbers and the decimal mark. Returns the fields that are passed through,
    /// and how many numbers there are.
    fn survey(&mut self, options: &ReadOptions) -> Result<(Vec<usize>, usize)> {
        let mut surveys = vec![Survey::default(); self.outline.width];
        let mut last_line = 0;
        self.each_row(|_, record| {
            last_line = record.line;
            surveys
                .iter_mut()
                .enumerate()
                .for_each(|(field, survey)| survey.note(record.raw(field), &self.cells, record.line, field));
            Ok(())
        })?;

        let ignored = self.outline.ignored(&self.name, options)?;
        let (mut passed, mut marks) = (Vec::new(), Marks::default());
        for (field, survey) in surveys.iter().enumerate() {
            let role = if ignored.contains(&field) {
                Ok(Role::Passed)
            } else {
                survey.role(self.outline.heading(field), field == 0)
            };
            match role.map_err(|(line, cause)| self.error_at(line, field, cause))? {
                Role::Passed => passed.push(field),
                Role::Numbers => {
                    marks = marks.merged(&survey.marks);
                    self.columns.push(Column { field, units: survey.units.clone() });
                }
            }
        }
        let settled = self.cells.settle(&marks, self.outline.separator);
        settled.map_err(|((line, field), cause)| self.error_at(line, field, cause))?;
        if passed.is_empty() && surveys.iter().any(|survey| survey.numbers > 0) {
            self.fills_bare_rows_until = last_line;
        }
        Ok((passed, surveys.iter().map(|survey| survey.numbers).sum()))
    }

    /// Looks for a last line of sums beyond the lines that the outline saw.
    fn find_totals(&mut self) -> Result<()> {
        let last = self.text.trim_end().rsplit(['\n', '\r']).next().unwrap_or_default();
        let mut records = Records::over(&self.name, last.as_bytes(), self.outline.separator);
        if !self.outline.whole && matches!(records.next(), Ok(Some(record)) if names_totals(&record.text(0))) {
            let mut line = None;
            self.each_row(|_, record| {
                line = Some(record.line);
                Ok(())
            })?;
            self.outline.totals_line = line;
        }
        Ok(())
    }

    /// A heading over lines like `1,5` is either a title over two columns, or one column with decimal commas.
    fn check_single_column(&self, options: &ReadOptions) -> Result<()> {
        let outline = &self.outline;
        let digits =
            |field: &str| !field.is_empty() && field.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
        let split_numbers = outline.rows.iter().all(|row| digits(row.field(0)) && digits(row.field(1)));
        let doubtful =
            outline.separator == Separator::Comma && outline.width == 2 && outline.titled && outline.header.is_none();
        if doubtful && split_numbers && options.separator.is_none() {
            let cause = "this is two columns with --separator comma, or one with --separator semicolon --decimal comma; say which";
            return Err(Error::new(&self.name, cause).at_line(outline.last_preamble_line + 1));
        }
        Ok(())
    }
}

pub(crate) fn read(text: Text, options: &ReadOptions) -> Result<Dataset> {
    let mut notes = text.describe();
    let Text { source, encoding, outline, cells, workbook, mut warnings } = text;
    let name = source.name.clone();
    let (text, legacy) = match String::from_utf8(source.into_bytes()?) {
        Ok(text) => (text, false),
        Err(error) => (decode(error.as_bytes()).into_owned(), true),
    };
    // A cell takes two bytes at the least, and 28 once it is an entry.
    ensure_memory(|| "this table".into(), 8.0 * text.len() as f64).map_err(|error| Error::new(&name, error))?;
    let wants_mark = legacy || encoding.is_some();
    let mut table =
        Table { name, text, outline, cells, columns: Vec::new(), wants_mark, workbook, fills_bare_rows_until: 0 };
    if table.workbook.is_none() {
        table.check_single_column(options)?;
    }
    table.find_totals()?;
    notes.extend(table.outline.describe_totals());
    let (passed, numbers) = table.survey(options)?;

    let (mut coordinates, mut row_names, mut rows, mut bare_rows) = (Coordinates::new(), Vec::new(), 0, 0);
    coordinates.reserve(numbers);
    table.each_row(|row, record| {
        let Some(row) = row else {
            bare_rows += 1;
            return Ok(());
        };
        rows += 1;
        row_names.extend(passed.first().map(|&field| record.text(field).into_owned()));
        for (column, &Column { field, .. }) in table.columns.iter().enumerate() {
            match table.cells.read(record.raw(field)) {
                Cell::Gap => {}
                Cell::Number(value) if value.is_finite() => coordinates.push(row as u32, column as u32, value),
                cell => return Err(table.error_at(record.line, field, complaint(&record.text(field), cell, true))),
            }
        }
        Ok(())
    })?;

    let heading = |field: usize| table.outline.heading(field).filter(|heading| !heading.is_empty()).map(str::to_owned);
    let column_names =
        table.columns.iter().zip(1..).map(|(column, number)| heading(column.field).unwrap_or(format!("{number}")));
    let passed_names: Vec<String> =
        passed.iter().map(|&field| heading(field).unwrap_or(format!("column {}", field + 1))).collect();
    notes.extend(legacy.then(|| "in Windows-1252".to_owned()));
    notes.extend(describe_decimal(&table.cells));
    notes.extend((!passed.is_empty()).then(|| format!("leaving out {}", crate::dataset::list(&passed_names))));
    warnings.extend((bare_rows > 0).then(|| mc_model::Warning::EmptyRows(bare_rows).to_string()));
    let named = !row_names.is_empty() && all_distinct(&row_names) && row_names.iter().all(|name| !name.is_empty());
    Ok(Dataset {
        name: table.name.clone(),
        rows: if named { Labels::new(row_names) } else { Labels::numbered(rows) },
        columns: Labels::new(column_names.collect()),
        entries: coordinates.into(),
        sorted: None,
        duplicates: options.duplicates,
        notes,
        warnings,

        form: Form::Table(Box::new(table)),
    })
}
