//! The first pass over a table, which finds each column's kind and the decimal mark.

use super::header::MOST_ROWS_ABOVE;
use super::outline::{ABOVE_THE_DATA, Outline};
use super::traits::Document;
use super::units::Units;
use super::words::has_digits;
use crate::cells::{Cell, CellReader, Marks, Style, complaint, has_zero_in_front};
use crate::error::{Error, Result, argument, quoted};
use crate::records::{Field, Record};
use mc_model::table::{Column, ColumnKind, ColumnSurvey, Schema, TypedCell};

/// What has been seen of a table.
pub(super) struct Survey {
    pub(super) fields: Vec<FieldSurvey>,
    /// The line of the last row.
    pub(super) last_line: usize,
    /// The number of comment lines among the rows.
    pub(super) comments: usize,
}

/// What has been seen of one column: its cells, and how they are spelled.
#[derive(Clone, Default)]
pub(super) struct FieldSurvey {
    pub(super) cells: ColumnSurvey,
    pub(super) marks: Marks,
    /// That of the first number.
    pub(super) style: Style,
    /// Whether the format gave some number as a number.
    pub(super) has_typed_numbers: bool,
    pub(super) has_gaps: bool,
    /// The first cell that is neither a gap nor a finite number, with its line.
    stray: Option<(usize, String, Cell)>,
    units: Units,
}

impl Survey {
    pub(super) fn of(document: &dyn Document, outline: &Outline, reader: &CellReader) -> Result<Self> {
        let mut fields = vec![FieldSurvey::default(); outline.width];
        let mut last_line = 0;
        let mut comments = 0;
        let mut records = document.records();
        while let Some(record) = records.next()? {
            if outline.skips(&record) {
                comments += usize::from(!outline.is_outside(record.line) && !record.is_aside);
                continue;
            }
            if !outline.is_frame && record.is_empty() {
                continue;
            }
            outline.check_width(&record)?;
            for (field, survey) in fields.iter_mut().enumerate() {
                survey.note(&record, field, reader);
            }
            last_line = record.line;
        }
        Ok(Self { fields, last_line, comments })
    }

    /// A warning for each column that is left out only for its unit. The first column may be labels, like `24h`.
    pub(super) fn doubt_units(&self, outline: &Outline, schema: &Schema) -> Vec<String> {
        let mut warnings = Vec::new();
        for field in schema.passed().filter(|&field| field > 0 && schema.columns()[field].kind != ColumnKind::Ignored) {
            if let Units::Same(unit) = &self.fields[field].units {
                let (name, unit) = (argument(&outline.option_name(field)), quoted(unit));
                warnings.push(format!(
                    "the column {name} is text, as its numbers end in {unit}, and is neither fitted nor filled; remove the unit, or give --ignore {name}"
                ));
            }
        }
        warnings
    }

    /// The names of the columns that have gaps and can get no fills, other than those that were left out on purpose.
    pub(super) fn unfillable(&self, outline: &Outline, schema: &Schema) -> Vec<String> {
        let is_free_text = |field: usize| matches!(schema.columns()[field].kind, ColumnKind::Id | ColumnKind::Date);
        let fields = schema.passed().filter(|&field| is_free_text(field) && self.fields[field].has_gaps);
        fields.map(|field| outline.text_name(field)).collect()
    }

    /// Where the cells start that only stand beside the table: they have no headings, and an empty column before them.
    fn first_field_beside(&self, outline: &Outline) -> usize {
        let is_empty = |field: usize| self.fields[field].cells.numbers() == 0 && self.fields[field].stray.is_none();
        let last_heading =
            (0..outline.width).rfind(|&field| outline.heading(field).is_some_and(|text| !text.is_empty()));
        let first = last_heading.map_or(outline.width, |last| last + 1);
        let is_apart = first < outline.width && is_empty(first) && !(first..outline.width).all(is_empty);
        if is_apart { first } else { outline.width }
    }

    /// The kind of each column. It is an error if one has numbers and other things, unless it is `ignored`.
    pub(super) fn schema(&self, outline: &Outline, ignored: &[usize]) -> Result<Schema> {
        let beside = self.first_field_beside(outline);
        let mut columns = Vec::new();
        for (field, survey) in self.fields.iter().enumerate() {
            let is_ignored = ignored.contains(&field) || field >= beside;
            let kind = if is_ignored { ColumnKind::Ignored } else { survey.kind(outline, field)? };
            columns.push(Column::new(outline.heading(field), kind));
        }
        Ok(Schema::new(columns))
    }
}

impl FieldSurvey {
    /// What its cells show, unless they are new rows: a model has seen more of its columns than those can show.
    fn kind(&self, outline: &Outline, field: usize) -> Result<ColumnKind> {
        if let Some(known) = outline.known_text_at(field) {
            return Ok(if known.labels.is_some() { ColumnKind::Category } else { ColumnKind::Id });
        }
        match self.cells.kind(outline.heading(field), field == 0) {
            Some(ColumnKind::Category) if outline.known_text.is_some() => Ok(ColumnKind::Id),
            Some(kind) => Ok(kind),
            None => Err(self.mixed(outline, field)),
        }
    }

    /// Whether it holds measurements, though the user may have left it out.
    pub(super) fn is_measured(&self, outline: &Outline, field: usize) -> bool {
        self.cells.kind(outline.heading(field), field == 0).is_some_and(ColumnKind::is_fitted)
    }

    #[inline]
    fn note(&mut self, record: &Record<'_>, index: usize, reader: &CellReader) {
        let field = record.field(index);
        match reader.read(index, field) {
            Cell::Gap => {
                self.has_gaps = true;
                self.cells.note(TypedCell::Gap);
            }
            Cell::Number(number) if number.is_finite() => {
                if self.cells.numbers() == 0 {
                    self.style = Style::like(&field.text());
                }
                self.has_typed_numbers |= matches!(field, Field::Number(_));
                self.marks.note(field, record.line, index);
                let is_code = has_zero_in_front(field.spelling());
                self.cells.note(if is_code { TypedCell::Code(number) } else { TypedCell::Number(number) });
            }
            cell => {
                let text = field.text();
                self.cells.note(match (cell, field) {
                    (Cell::Number(infinite), _) => TypedCell::Number(infinite),
                    (_, Field::Time(_)) => TypedCell::Date(&text),
                    _ => TypedCell::Text(&text),
                });
                self.units.note(&text);
                self.stray.get_or_insert_with(|| (record.line, text.into_owned(), cell));
            }
        }
    }

    fn mixed(&self, outline: &Outline, field: usize) -> Error {
        let Some((line, text, cell)) = &self.stray else {
            return outline.error("a column holds numbers and other things; leave it out with --ignore");
        };
        let has_letters_and_digits = text.contains(char::is_alphabetic) && has_digits(text);
        let may_be_codes = self.cells.distinct_words() > 1 || (has_letters_and_digits && self.cells.is_whole());
        if *cell != Cell::Word || !may_be_codes || may_be_heading(outline, *line) {
            return stray_in_table(outline, *line, field, text, *cell);
        }
        let cause = format!(
            "found {} among numbers; if the column holds codes or names, leave it out with --ignore {}; if its words mark gaps, name each with --missing",
            quoted(text),
            argument(&outline.option_name(field))
        );
        outline.error_at(*line, field, cause)
    }
}

/// Whether a line near the top has more words than numbers where the numbers should be, or is the file's first.
fn may_be_heading(outline: &Outline, line: usize) -> bool {
    if outline.is_frame {
        return false;
    }
    let Some(place) = outline.rows.iter().take(MOST_ROWS_ABOVE).position(|row| row.line == line) else { return false };
    let row = &outline.rows[place];
    let numeric = &outline.body.numeric;
    let words = numeric.iter().filter(|&&field| row.cell(field) == Cell::Word).count();
    (place == 0 && outline.header.is_none())
        || outline.has_headings_below(line)
        || (words > 1 && words >= row.numbers(numeric).len())
}

/// The error for a cell that should have been a finite number.
pub(super) fn stray_in_table(outline: &Outline, line: usize, field: usize, text: &str, cell: Cell) -> Error {
    let mut cause = complaint(text, cell) + ", or leave the column out with --ignore";
    if cell == Cell::Word && may_be_heading(outline, line) {
        cause += ABOVE_THE_DATA;
    }
    outline.error_at(line, field, cause)
}
