//! Reading a list of entries in one streaming pass.

use super::fields::{describe_fields, doubt_fields};
use super::lines::Lines;
use super::opened::Grid;
use super::outline::{ABOVE_THE_DATA, Outline};
use super::traits::{EntryFields, Interned};
use crate::cells::{Cell, Marks, complaint};
use crate::entries::LabelledEntries;
use crate::error::Result;
use crate::labels::Interner;
use crate::options::ReadOptions;
use crate::records::{Field, Record};
use crate::source::{SCRIPT_SAMPLE, check_script};

/// Among fewer entries than this, a first value that counts the others is as likely to be a rating.
const FEWEST_COUNTED: usize = 7;

/// `all_fields` has those of the row, the column and the value, and then any others that may have been meant.
pub(crate) fn read_entries(grid: Grid, options: &ReadOptions, all_fields: &[usize]) -> Result<LabelledEntries> {
    let mut notes = grid.describe();
    let Grid { mut outline, mut cells, body, mut warnings, .. } = grid;
    let [row_field, column_field, value_field, ..] = all_fields[..] else {
        return Err(outline.error(
            "an entry needs a row, a column and a value; give --layout table if this is a table, --for lists if the lines are clicks, or --separator",
        ));
    };
    let fields = [row_field, column_field, value_field];
    cells.place_markers(options, |option, name| match outline.field_for(option, name)? {
        field if field == value_field => Ok(field),
        field => {
            Err(outline.error_at(outline.last_preamble_line + 1, field, "--missing-in applies only to the values"))
        }
    })?;
    let mut marks = Marks::default();
    if outline.separator.is_some() {
        for row in &outline.rows {
            marks.note(Field::Text(row.field(value_field)), row.line, value_field);
        }
        cells.settle(&marks, outline.separator).map_err(|doubt| outline.ask(&doubt))?;
    }

    let mut found = Interned::default();
    found.entries.coordinates.reserve(body.likely_count(&outline));
    let mut gaps = 0;
    let mut records = body.stream_only(&fields);
    while let Some(record) = records.next()? {
        found.entries.ensure_room(&outline.name)?;
        if outline.skips(&record) || record.is_empty() {
            continue;
        }
        outline.check_width(&record)?;
        let value = record.field(value_field);
        if !cells.is_settled() && !value.spelling().iter().all(u8::is_ascii_digit) {
            marks.note(value, record.line, value_field);
            cells.settle(&marks, outline.separator).map_err(|doubt| outline.ask(&doubt))?;
        }
        match cells.read(value_field, value) {
            Cell::Gap => gaps += 1,
            Cell::Number(value) if value.is_finite() => {
                let row = index(&mut found.rows, &mut found.legacy_text, &record, row_field, &outline)?;
                let column = index(&mut found.columns, &mut found.legacy_text, &record, column_field, &outline)?;
                found.entries.push((row, column), value, record.line);
            }
            cell => {
                let advice = if cell == Cell::Word { advice_on_a_word(&outline, record.line, value_field) } else { "" };
                return Err(outline.error_at(record.line, value_field, complaint(&value.text(), cell) + advice));
            }
        }
        let fields = EntryFields { ids: [row_field, column_field], value: Some(value_field) };
        records.take_plain_entries(&outline, fields, &cells, &mut found);
    }

    notes.extend(cells.describe());
    notes.extend(outline.describe_footer());
    notes.extend(describe_fields(&outline, fields));
    warnings.append(&mut outline.warnings);
    let mut read = in_order_of_ids(found, &outline, notes, warnings)?;
    if options.fields.is_empty() {
        read.warnings.extend(doubt_fields(&outline, all_fields));
    }
    read.warnings.extend(doubt_first_line(&outline, options, value_field, read.entries.coordinates.len()));
    if gaps > 0 {
        read.warnings.push(format!("lines with no value, which were skipped: {gaps}"));
    }
    Ok(read)
}

/// The end of the error for a word where a value should be, if it may be more than a slip.
fn advice_on_a_word(outline: &Outline, line: usize, value_field: usize) -> &'static str {
    let lines = Lines::of(outline);
    if outline.is_frame {
        "; the column's type is not a number, so convert it, or if the lines are clicks, give --for lists"
    } else if lines.count() > 1 && lines.hold_text(value_field) {
        "; if the lines are clicks, give --for lists and --fields ROW,COLUMN"
    } else if outline.rows.first().is_some_and(|first| first.line == line) {
        ABOVE_THE_DATA
    } else {
        ""
    }
}

/// Ends a pass over the lines: the ids are sorted, and the entries numbered by them.
pub(super) fn in_order_of_ids(
    found: Interned,
    outline: &Outline,
    notes: Vec<String>,
    mut warnings: Vec<String>,
) -> Result<LabelledEntries> {
    let Interned { rows, columns, mut entries, legacy_text } = found;
    let (rows, row_places) = rows.sorted();
    let (columns, column_places) = columns.sorted();
    entries.coordinates.renumber(&row_places, &column_places);
    warnings.extend(check_script(&outline.name, &legacy_text).map_err(|error| error.without_line())?);
    Ok(LabelledEntries { rows, columns, entries, notes, warnings })
}

/// A warning, if the first entry may be the line that gives a matrix's size and the count of its entries.
fn doubt_first_line(outline: &Outline, options: &ReadOptions, value_field: usize, entries: usize) -> Option<String> {
    let first = outline.rows.first()?;
    let count = first.cell(value_field).number()?;
    let is_largest =
        |field: usize| outline.rows.iter().all(|row| row.cell(field).number() <= first.cell(field).number());
    let is_size = count + 1.0 == entries as f64 && entries >= FEWEST_COUNTED && (0..3).all(is_largest);
    let line = first.line;
    (is_size && outline.header.is_none() && options.header.is_none()).then(|| {
        format!(
            "line {line} may give the matrix's size, but was read as an entry; give --skip-lines {line}, or --no-header"
        )
    })
}

/// The index of the id in a field.
#[inline]
pub(super) fn index(
    ids: &mut Interner,
    legacy_text: &mut Vec<u8>,
    record: &Record<'_>,
    field: usize,
    outline: &Outline,
) -> Result<u32> {
    let spelling = record.field(field).spelling();
    if let Some(index) = ids.small(spelling) {
        return Ok(index);
    }
    let name = record.text(field);
    if name.is_empty() {
        return Err(outline.error_at(
            record.line,
            field,
            "the id is empty; give one or remove the line, or give --layout table if this is a table",
        ));
    }
    let known = ids.len();
    let index = ids.index(&name);
    if ids.len() > known && legacy_text.len() < SCRIPT_SAMPLE && std::str::from_utf8(spelling).is_err() {
        legacy_text.extend(spelling);
        legacy_text.push(b'\n');
    }
    Ok(index)
}
