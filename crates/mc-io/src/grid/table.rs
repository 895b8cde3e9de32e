//! Reading a table, and keeping its file so that it can be given back.

use super::categories::{CategoryColumn, Gathering};
use super::footer::find_footer;
use super::holes::Holes;
use super::opened::Grid;
use super::outline::Outline;
use super::sums::ends_in_sums;
use super::survey::{Survey, stray_in_table};
use super::traits::Document;
use crate::cells::{Cell, CellReader, Marks, Style};
use crate::entries::LabelledEntries;
use crate::error::{Result, listed};
use crate::labels::{Labels, all_distinct};
use crate::options::{Decimal, ReadOptions, Separator};
use crate::records::{Record, Value};
use mc_linalg::Coordinates;
use mc_model::Category;
use mc_model::table::{ColumnKind, Schema};
use std::ops::Range;
use std::sync::Arc;

/// A table's file, and where the matrix is in it.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(crate) document: Arc<dyn Document>,
    pub(crate) holes: Holes,
    pub(crate) outline: Outline,
    pub(super) cells: CellReader,
    /// The columns of the matrix.
    pub(super) columns: Vec<NumberColumn>,
    /// The columns of repeating labels, and where each is.
    pub(crate) categories: Vec<Category>,
    pub(crate) category_columns: Vec<CategoryColumn>,
    /// The names of the other columns of text that have gaps.
    pub(crate) unfillable: Vec<String>,
    /// How a number is spelled in a column of text.
    pub(super) plain_style: Style,
    /// For each field, whether it holds measurements, be they in the matrix or left out by the user.
    pub(super) is_measured: Vec<bool>,
    /// Among these lines, one of bare separators is a row with no values. Elsewhere it is a spreadsheet's padding.
    bare_row_lines: Range<usize>,
    /// The line of the last row.
    pub(super) last_line: usize,
}

#[derive(Debug, Clone)]
pub(super) struct NumberColumn {
    pub(super) field: usize,
    pub(super) style: Style,
}

impl Table {
    pub(crate) fn read(grid: Grid, options: &ReadOptions) -> Result<(Self, LabelledEntries)> {
        let notes = grid.describe();
        let Grid { mut outline, mut cells, body, mut warnings, .. } = grid;
        let document = body.keep()?;
        check_single_column(&outline, options)?;
        cells.place_markers(options, |option, name| outline.field_for(option, name))?;

        if outline.is_frame {
            return Self::read_within(document, outline, cells, options, notes, warnings);
        }
        find_footer(&*document, &mut outline, &cells)?;
        warnings.append(&mut outline.warnings);

        let read = |outline: Outline| {
            Self::read_within(document.clone(), outline, cells.clone(), options, notes.clone(), warnings.clone())
        };
        let (table, found) = read(outline)?;
        if table.outline.totals_line.is_none() && ends_in_sums(&found.entries.coordinates, found.shape()) {
            drop(found);
            return read(Outline { totals_line: Some(table.last_line), ..table.outline });
        }
        Ok((table, found))
    }

    /// Reads the rows between the outline's header and its footer, adding to what has been said so far.
    fn read_within(
        document: Arc<dyn Document>,
        outline: Outline,
        mut cells: CellReader,
        options: &ReadOptions,
        mut notes: Vec<String>,
        mut warnings: Vec<String>,
    ) -> Result<(Self, LabelledEntries)> {
        let survey = Survey::of(&*document, &outline, &cells)?;
        let schema = survey.schema(&outline, &outline.ignored(options)?)?;
        let fitted = || schema.fitted().map(|field| &survey.fields[field]);
        let marks = fitted().fold(Marks::default(), |marks, field| marks.merged(&field.marks));
        cells.settle(&marks, outline.separator).map_err(|doubt| outline.ask(&doubt))?;

        // A few text cells with a comma do not make it the mark of a sheet whose numbers have none.
        let decimal_comma = cells.decimal() == Decimal::Comma && !fitted().any(|field| field.has_typed_numbers);
        let mut columns = Vec::new();
        for field in schema.fitted() {
            let mut style = survey.fields[field].style.clone();
            style.decimal_comma = decimal_comma;
            columns.push(NumberColumn { field, style });
        }
        let mut plain_style = Style::default();
        plain_style.decimal_comma = decimal_comma;
        let numbers: usize = fitted().map(|field| field.cells.numbers()).sum();
        let is_measured: Vec<bool> =
            survey.fields.iter().enumerate().map(|(field, survey)| survey.is_measured(&outline, field)).collect();
        let has_no_labels = numbers > 0 && is_measured.iter().all(|&is_measured| is_measured);
        let bare_row_lines = if has_no_labels { first_line_of_rows(&outline)..survey.last_line } else { 0..0 };

        warnings.extend(outline.doubt_header(options));
        warnings.extend(survey.doubt_units(&outline, &schema));
        warnings.extend(document.warnings());
        notes.extend(outline.describe_footer());
        match survey.comments {
            0 => {}
            1 => notes.push("without a line of comment".to_owned()),
            lines => notes.push(format!("without {lines} lines of comment")),
        }
        notes.extend(document.notes());
        notes.extend(cells.describe());
        notes.extend(describe_text(&schema));
        let mut table = Self {
            document,
            holes: Holes::default(),
            unfillable: survey.unfillable(&outline, &schema),
            outline,
            cells,
            columns,
            categories: Vec::new(),
            category_columns: Vec::new(),
            plain_style,
            is_measured,
            bare_row_lines,
            last_line: survey.last_line,
        };
        let entries = table.collect(&schema, numbers, notes, warnings)?;
        Ok((table, entries))
    }

    /// The second pass, which gathers the numbers, the categories and the rows' labels.
    fn collect(
        &mut self,
        schema: &Schema,
        numbers: usize,
        notes: Vec<String>,
        mut warnings: Vec<String>,
    ) -> Result<LabelledEntries> {
        let mut coordinates = Coordinates::new();
        coordinates.reserve(numbers);
        let label_field = schema.passed().find(|field| !self.outline.opaque.contains(field));
        let mut labels = Vec::new();
        let mut gatherings: Vec<Gathering> = category_fields(schema).map(Gathering::of).collect();
        let mut rows = 0;
        let mut holes = Holes::default();
        let mut records = self.document.records();
        while let Some(record) = records.next()? {
            if self.is_row(&record) {
                self.add_row(rows, &record, &mut coordinates, &mut holes)?;
                labels.extend(label_field.map(|field| record.text(field).into_owned()));
                for gathering in &mut gatherings {
                    gathering.note(&record, &self.cells);
                }
                rows += 1;
            }
        }
        warnings.extend(holes.warning());
        self.holes = holes;
        for gathering in gatherings {
            let field = gathering.field();
            let known = self.outline.known_text_at(field).and_then(|known| known.labels.as_deref());
            let (category, column) = gathering.finish(self.outline.text_name(field), known);
            self.categories.push(category);
            self.category_columns.push(column);
        }
        let labels_name_rows = !labels.is_empty() && all_distinct(&labels) && !labels.iter().any(String::is_empty);
        Ok(LabelledEntries {
            rows: if labels_name_rows { Labels::new(labels) } else { Labels::numbered(rows) },
            columns: Labels::new(schema.fitted_names()),
            entries: coordinates.into(),
            notes,
            warnings,
        })
    }

    #[inline]
    fn add_row(&self, row: usize, record: &Record<'_>, coordinates: &mut Coordinates, holes: &mut Holes) -> Result<()> {
        for (column, &NumberColumn { field, .. }) in self.columns.iter().enumerate() {
            match self.cells.read(field, record.field(field)) {
                Cell::Gap => holes.note(record, field, (row, column)),
                Cell::Number(value) if value.is_finite() => coordinates.push(row as u32, column as u32, value),
                cell => return Err(stray_in_table(&self.outline, record.line, field, &record.text(field), cell)),
            }
        }
        Ok(())
    }

    /// Whether a record is a row of the matrix, and not a title, a heading, a comment, a note or padding.
    pub(super) fn is_row(&self, record: &Record<'_>) -> bool {
        !self.outline.skips(record) && (self.outline.is_frame || !record.is_empty() || self.is_bare_row(record))
    }

    fn is_bare_row(&self, record: &Record<'_>) -> bool {
        let is_above_values = self.outline.rows.first().is_some_and(|first| record.line < first.line);
        let is_under_merged_headings = is_above_values && record.value(0) == Some(&Value::Blank);
        record.len() >= self.outline.width && self.bare_row_lines.contains(&record.line) && !is_under_merged_headings
    }

    /// The column of the matrix that a field is, if it is one.
    pub(super) fn column_at(&self, field: usize) -> Option<&NumberColumn> {
        let place = self.columns.binary_search_by_key(&field, |column| column.field).ok()?;
        Some(&self.columns[place])
    }

    /// What an option can call a column of the matrix.
    pub(crate) fn option_name(&self, column: usize) -> String {
        self.outline.option_name(self.columns[column].field)
    }

    /// What an option can call a category.
    pub(crate) fn option_name_of(&self, category: &CategoryColumn) -> String {
        self.outline.option_name(category.field)
    }

    /// For each field, whether it is a column of the matrix.
    pub(crate) fn fitted_fields(&self) -> Vec<bool> {
        (0..self.outline.width).map(|field| self.column_at(field).is_some()).collect()
    }
}

/// The fields that hold categories.
fn category_fields(schema: &Schema) -> impl Iterator<Item = usize> + '_ {
    schema.passed().filter(|&field| schema.columns()[field].kind == ColumnKind::Category)
}

/// What becomes of the columns that are not in the matrix, in words.
fn describe_text(schema: &Schema) -> Vec<String> {
    let mut categories = Vec::new();
    let mut others = Vec::new();
    for (field, name) in schema.passed().zip(schema.passed_names()) {
        let is_category = schema.columns()[field].kind == ColumnKind::Category;
        let names = if is_category { &mut categories } else { &mut others };
        names.push(name);
    }
    let mut notes = Vec::new();
    if !categories.is_empty() {
        notes.push(format!("with categories in {}", listed(&categories)));
    }
    if !others.is_empty() {
        notes.push(format!("leaving out {}", listed(&others)));
    }
    notes
}

/// Without a header, empty lines above the first values are a sheet's margin, or the space under a title.
fn first_line_of_rows(outline: &Outline) -> usize {
    let has_margin = outline.header.is_none() && (outline.titled || outline.separator.is_none());
    outline.rows.first().filter(|_| has_margin).map_or(0, |first| first.line)
}

/// A heading over lines like `1,5` is either a title over two columns, or one column with decimal commas.
fn check_single_column(outline: &Outline, options: &ReadOptions) -> Result<()> {
    let is_digits =
        |field: &str| !field.is_empty() && field.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let may_be_split_numbers = outline.rows.iter().all(|row| is_digits(row.field(0)) && is_digits(row.field(1)));
    let commas_were_guessed = outline.separator == Some(Separator::Comma) && options.separator.is_none();
    let title_may_be_heading = outline.width == 2 && outline.titled && outline.header.is_none();
    if commas_were_guessed && title_may_be_heading && may_be_split_numbers {
        return Err(outline.error(
            "this is two columns with --separator comma, or one with --separator semicolon --decimal comma; say which",
        ));
    }
    Ok(())
}
