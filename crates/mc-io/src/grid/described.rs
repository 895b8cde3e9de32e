//! Reading a table whose first field is an id, and whose other fields describe it.
//!
//! Such a table is never given back, so it is read more leniently than one that is to be filled: any text may be a
//! feature, and a stray word among numbers is a gap with a warning.

use super::categories::Gathering;
use super::opened::Grid;
use super::outline::Outline;
use super::sample::{Row, mostly_numbers};
use super::traits::Document;
use crate::cells::{Cell, CellReader, Marks, has_zero_in_front};
use crate::error::{Result, quoted};
use crate::labels::{Labels, canonical};
use crate::options::ReadOptions;
use crate::records::Record;
use foldhash::HashMap;
use mc_model::table::{names_a_time, names_an_id};
use mc_model::{Category, Features};

/// Ids, and what a file says of each.
#[derive(Debug, Clone, Default)]
pub(crate) struct Described {
    pub(crate) ids: Vec<String>,
    /// Each column of numbers, with NaN in its gaps.
    pub(crate) numbers: Vec<Vec<f64>>,
    pub(crate) categories: Vec<Category>,
    /// How the file was read, in words.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Described {
    /// Reads the rest of a file. The `known` ids help to tell a header from a row.
    pub(crate) fn read(mut grid: Grid, options: &ReadOptions, known: &Labels) -> Result<Self> {
        if !grid.outline.is_header_settled(options) {
            reconsider_header(&mut grid.outline, known);
        }
        if grid.outline.totals.as_ref().is_some_and(|last| known.find(last.field(0)).is_some()) {
            grid.outline.totals_line = None;
        }
        let mut notes = grid.describe();
        notes.extend(grid.outline.describe_footer());
        let Grid { outline, mut cells, body, mut warnings, .. } = grid;
        let document = body.keep()?;
        cells.place_markers(options, |option, name| outline.field_for(option, name))?;
        let ignored = outline.ignored(options)?;
        let fields: Vec<usize> = (1..outline.width).filter(|field| !ignored.contains(field)).collect();
        Features::check_width(fields.len()).map_err(|error| outline.error(&error.to_string()))?;

        let mut tallies: Vec<Tally> = fields.iter().map(|&field| Tally { field, ..Tally::default() }).collect();
        let mut ids = Ids::default();
        for_each_row(&*document, &outline, |record| {
            tallies.iter_mut().for_each(|tally| tally.note(record, &cells));
            ids.add(record, &outline)
        })?;
        let (of_numbers, of_text): (Vec<Tally>, Vec<Tally>) =
            tallies.into_iter().partition(|it| it.is_numbers(&outline));
        let marks = of_numbers.iter().fold(Marks::default(), |marks, tally| marks.merged(&tally.marks));
        cells.settle(&marks, outline.separator).map_err(|doubt| outline.ask(&doubt))?;

        // The decimal mark may turn a number into a word, so the strays are found only now.
        let mut columns: Vec<NumberColumn> = of_numbers.iter().map(|tally| NumberColumn::of(tally.field)).collect();
        let mut gatherings: Vec<Gathering> = of_text.iter().map(|tally| Gathering::of(tally.field)).collect();
        for_each_row(&*document, &outline, |record| {
            columns.iter_mut().for_each(|column| column.note(record, &cells));
            gatherings.iter_mut().for_each(|gathering| gathering.note(record, &cells));
            Ok(())
        })?;

        notes.extend(cells.describe());
        warnings.extend(outline.warnings.iter().cloned());
        warnings.extend(document.warnings());
        warnings.extend(columns.iter().filter_map(|column| column.warning(&outline)));
        let mut categories = Vec::new();
        for gathering in gatherings {
            let name = outline.text_name(gathering.field());
            categories.push(gathering.finish(name, None).0);
        }
        let numbers = columns.into_iter().map(|column| column.values).collect();
        Ok(Self { ids: ids.in_order, numbers, categories, notes, warnings })
    }
}

/// The outline tells a header by the columns of numbers, and here there may be none.
fn reconsider_header(outline: &mut Outline, known: &Labels) {
    match &outline.header {
        Some(header) if is_a_row(header, &outline.rows, known) => outline.return_header(),
        None if outline.rows.len() > 1 && is_headings(&outline.rows[0], &outline.rows[1..], known) => {
            outline.take_header();
        }
        _ => {}
    }
}

/// Whether a line begins with an id of its own, or has a label that the lines `below` have too.
fn is_a_row(line: &Row, below: &[Row], known: &Labels) -> bool {
    let recurs = |field: usize| below.iter().any(|row| row.field(field) == line.field(field));
    let has_an_id = known.find(line.field(0)).is_some() || line.cell(0).number().is_some();
    let has_a_label = (1..line.fields.len()).any(|field| line.cell(field) == Cell::Word && recurs(field));
    !recurs(0) && (has_an_id || (has_a_label && !heads_ids(line, below)))
}

fn is_headings(line: &Row, below: &[Row], known: &Labels) -> bool {
    known.find(line.field(0)).is_none() && heads_ids(line, below)
}

/// Whether the first field is a name for ids, or is empty, or is a word over numbers.
fn heads_ids(line: &Row, below: &[Row]) -> bool {
    names_an_id(line.field(0)) || (line.cell(0) == Cell::Word && mostly_numbers(below, 0))
}

/// Calls `visit` with each record that is a row. A line of one field that falls short of the others is a note.
fn for_each_row(
    document: &dyn Document,
    outline: &Outline,
    mut visit: impl FnMut(&Record<'_>) -> Result<()>,
) -> Result<()> {
    let mut records = document.records();
    while let Some(record) = records.next()? {
        let is_a_note = record.len() == 1 && outline.width > 1 && record.text(0).contains(' ');
        if !outline.skips(&record) && !record.is_empty() && !is_a_note {
            outline.check_width(&record)?;
            visit(&record)?;
        }
    }
    Ok(())
}

/// The ids so far, and the line of each under its one spelling.
#[derive(Default)]
struct Ids {
    in_order: Vec<String>,
    lines: HashMap<String, usize>,
}

impl Ids {
    fn add(&mut self, record: &Record<'_>, outline: &Outline) -> Result<()> {
        let id = record.text(0);
        if id.is_empty() {
            return Err(outline.error_at(record.line, 0, "the id is missing; each line of features begins with one"));
        }
        if let Some(first) = self.lines.insert(canonical(&id).into_owned(), record.line) {
            let id = quoted(&id);
            let cause = format!("the id {id} was already given on line {first}; features need one line for each id");
            return Err(outline.error_at(record.line, 0, cause));
        }
        self.in_order.push(id.into_owned());
        Ok(())
    }
}

/// What the first pass sees of a field.
#[derive(Default)]
struct Tally {
    field: usize,
    numbers: usize,
    words: usize,
    has_fractions: bool,
    has_zeros_in_front: bool,
    marks: Marks,
}

impl Tally {
    fn note(&mut self, record: &Record<'_>, cells: &CellReader) {
        let field = record.field(self.field);
        match cells.read(self.field, field) {
            Cell::Gap => {}
            Cell::Word => self.words += 1,
            Cell::Number(number) => {
                self.numbers += 1;
                self.has_fractions |= number.fract() != 0.0;
                self.has_zeros_in_front |= has_zero_in_front(field.spelling());
                self.marks.note(field, record.line, self.field);
            }
        }
    }

    /// Whether it holds measurements. Whole numbers are codes if they are spelled or headed as such, like zip codes.
    fn is_numbers(&self, outline: &Outline) -> bool {
        let is_headed_as_codes = outline.heading(self.field).is_some_and(names_codes);
        let are_codes = !self.has_fractions && (self.has_zeros_in_front || is_headed_as_codes);
        self.numbers >= self.words && !are_codes
    }
}

/// Times are ids to a table that is filled, but here their order tells something.
fn names_codes(heading: &str) -> bool {
    !heading.is_empty() && names_an_id(heading) && !names_a_time(heading)
}

/// A column of numbers, and the cells in it that are neither finite numbers nor gaps.
struct NumberColumn {
    field: usize,
    values: Vec<f64>,
    strays: usize,
    /// The line and the text of the first.
    first_stray: Option<(usize, String)>,
}

impl NumberColumn {
    fn of(field: usize) -> Self {
        Self { field, values: Vec::new(), strays: 0, first_stray: None }
    }

    fn note(&mut self, record: &Record<'_>, cells: &CellReader) {
        let cell = cells.read(self.field, record.field(self.field));
        let value = cell.number().filter(|value| value.is_finite());
        if value.is_none() && cell != Cell::Gap {
            self.strays += 1;
            self.first_stray.get_or_insert_with(|| (record.line, record.text(self.field).into_owned()));
        }
        self.values.push(value.unwrap_or(f64::NAN));
    }

    fn warning(&self, outline: &Outline) -> Option<String> {
        let (line, text) = self.first_stray.as_ref()?;
        let (name, text) = (quoted(&outline.text_name(self.field)), quoted(text));
        Some(format!(
            "cells among the numbers of {name} that were taken for gaps: {}; the first is {text} on line {line}",
            self.strays
        ))
    }
}
