//! Reading clicks in one streaming pass: lines with a row and a column, and no value.

use super::entries::{in_order_of_ids, index};
use super::fields::{heading, name_of, people_are_columns, users_are_columns};
use super::opened::Grid;
use super::outline::Outline;
use super::traits::{EntryFields, Interned};
use crate::cells::{Cell, CellReader};
use crate::entries::{CLICK, LabelledEntries};
use crate::error::{Result, argument, quoted};
use crate::labels::Labels;
use crate::options::ReadOptions;
use crate::records::Record;

/// What programs write for an id that they do not have. Each could also be a name, so it is kept, with a warning.
const DOUBTFUL_IDS: [&str; 8] = ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"];
/// Words are taken for slips if at most one id in this many is not a whole number.
const IDS_PER_SLIP: usize = 20;

/// Reads the lines as clicks, whose row and column are in the fields `ids`.
pub(crate) fn read_clicks(grid: Grid, options: &ReadOptions, ids: [usize; 2]) -> Result<LabelledEntries> {
    let mut notes = grid.describe();
    let Grid { mut outline, mut cells, body, mut warnings, .. } = grid;
    let [row_field, column_field] = ids;
    cells.place_markers(options, |option, name| outline.field_for(option, name))?;

    let mut found = Interned::default();
    found.entries.coordinates.reserve(body.likely_count(&outline));
    let mut without_ids = 0;
    let mut records = body.stream_only(&ids);
    while let Some(record) = records.next()? {
        found.entries.ensure_room(&outline.name)?;
        if outline.skips(&record) || record.is_empty() || repeats_header(&record, &outline, ids) {
            continue;
        }
        outline.check_width(&record)?;
        if ids.iter().any(|&field| lacks_id(&record, field, &cells)) {
            without_ids += 1;
            continue;
        }
        let row = index(&mut found.rows, &mut found.legacy_text, &record, row_field, &outline)?;
        let column = index(&mut found.columns, &mut found.legacy_text, &record, column_field, &outline)?;
        found.entries.push((row, column), CLICK, record.line);
        records.take_plain_entries(&outline, EntryFields { ids, value: None }, &cells, &mut found);
    }

    notes.extend(outline.describe_footer());
    notes.extend(describe_fields(&outline, ids));
    warnings.append(&mut outline.warnings);
    if options.fields.is_empty() && people_are_columns(heading(&outline, row_field), heading(&outline, column_field)) {
        warnings.push(users_are_columns(&outline, &[column_field, row_field]));
    }
    if without_ids > 0 && found.entries.coordinates.is_empty() {
        return Err(
            outline.error("each line lacks the id of its row or its column; give --fields if they are elsewhere")
        );
    }
    if without_ids > 0 {
        warnings.push(format!("lines that lack an id, which were skipped: {without_ids}"));
    }
    let mut read = in_order_of_ids(found, &outline, notes, warnings)?;
    let doubt = doubt_ids(&read).or_else(|| doubt_words(&read.rows)).or_else(|| doubt_words(&read.columns));
    read.warnings.extend(doubt);
    Ok(read)
}

/// Whether a line is the header again, as in files that have been joined.
#[inline]
fn repeats_header(record: &Record<'_>, outline: &Outline, ids: [usize; 2]) -> bool {
    let is_heading = |&field: &usize| outline.heading(field).is_some_and(|heading| record.text(field) == heading);
    // Headings that are numbers may well be ids too.
    let are_words = outline.header.as_ref().is_some_and(|header| header.cell(ids[0]) == Cell::Word);
    are_words && !outline.is_frame && ids.iter().all(is_heading)
}

/// Whether a field is empty, or has what the user has said marks a gap.
#[inline]
fn lacks_id(record: &Record<'_>, field: usize, cells: &CellReader) -> bool {
    record.field(field).is_empty() || cells.marks_word(field, record.field(field))
}

/// Which fields were taken for what, in words. Nothing need be said of a bare two.
fn describe_fields(outline: &Outline, ids: [usize; 2]) -> Vec<String> {
    let mut notes = Vec::new();
    let others: Vec<usize> = (0..outline.width).filter(|field| !ids.contains(field)).collect();
    if outline.header.is_some() || ids != [0, 1] || !others.is_empty() {
        let [rows, columns] = ids.map(|field| name_of(outline, field));
        notes.push(format!("taking rows from {rows} and columns from {columns}"));
    }
    match others[..] {
        [] => {}
        [other] => notes.push(format!("and no values from {}", name_of(outline, other))),
        _ => notes.push(format!("and no values from the other {} fields", others.len())),
    }
    notes
}

/// A warning, if a mark for a gap has become an id, which would join all the clicks that lack one.
fn doubt_ids(read: &LabelledEntries) -> Option<String> {
    let id = read.rows.iter().chain(read.columns.iter()).find(|id| DOUBTFUL_IDS.contains(&&**id))?;
    Some(format!("{} was taken for an id; if it marks a gap, --missing {} skips its lines", quoted(&id), argument(&id)))
}

/// A warning, if a few ids are words and all the others are numbers.
fn doubt_words(ids: &Labels) -> Option<String> {
    let is_word = |&index: &usize| !ids.get(index).bytes().all(|byte| byte.is_ascii_digit());
    let words: Vec<usize> = (0..ids.len()).filter(is_word).collect();
    (!words.is_empty() && IDS_PER_SLIP * words.len() <= ids.len()).then(|| {
        let words = ids.list(&words);
        format!(
            "ids that are not whole numbers, though the others are: {words}; --missing skips the lines of such an id"
        )
    })
}
