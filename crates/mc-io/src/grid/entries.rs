//! Reading a list of entries in one streaming pass.

use super::layout::entry_fields;
use super::opened::Grid;
use super::outline::Outline;
use super::traits::Interned;
use crate::cells::{Cell, Marks, complaint};
use crate::entries::LabelledEntries;
use crate::error::{Result, quoted};
use crate::labels::Interner;
use crate::options::ReadOptions;
use crate::records::{Field, Record};

/// Returns the entries, and the headings of their two ids if they have any.
pub(crate) fn read_entries(grid: Grid, options: &ReadOptions) -> Result<(LabelledEntries, Option<[String; 2]>)> {
    let mut notes = grid.describe();
    let Grid { outline, mut cells, body, mut warnings, .. } = grid;
    let [row_field, column_field, value_field, ..] = entry_fields(&outline, &outline.ignored(options)?)[..] else {
        return Err(outline.error(
            "an entry needs a row, a column and a value; give --layout table if this is a table, or --separator",
        ));
    };
    let fields = [row_field, column_field, value_field];
    let mut marks = Marks::default();
    if outline.separator.is_some() {
        for row in &outline.rows {
            marks.note(Field::Text(row.field(value_field)), row.line, value_field);
        }
        cells.settle(&marks, outline.separator).map_err(|doubt| outline.ask(&doubt))?;
    }

    let mut found = Interned::default();
    found.entries.coordinates.reserve(body.length().map_or(0, |bytes| outline.lines_in(bytes)));
    let mut gaps = 0;
    let mut records = body.stream();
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
        match cells.read(value) {
            Cell::Gap => gaps += 1,
            Cell::Number(value) if value.is_finite() => {
                let row = index(&mut found.rows, &record, row_field, &outline)?;
                let column = index(&mut found.columns, &record, column_field, &outline)?;
                found.entries.push((row, column), value, record.line);
            }
            cell => return Err(outline.error_at(record.line, value_field, complaint(&value.text(), cell))),
        }
        if fields == [0, 1, 2] {
            records.take_plain_entries(&outline, &cells, &mut found);
        }
    }

    let Interned { rows, columns, mut entries } = found;
    let (rows, row_places) = rows.sorted();
    let (columns, column_places) = columns.sorted();
    entries.coordinates.renumber(&row_places, &column_places);

    notes.extend(cells.describe());
    notes.extend(outline.describe_totals());
    if fields != [0, 1, 2] {
        let names = fields.map(|field| outline.heading(field).map_or(format!("field {}", field + 1), quoted));
        notes.push(format!("taking {} for the three", names.join(", ")));
    }
    if gaps > 0 {
        warnings.push(format!("lines with no value, which were skipped: {gaps}"));
    }
    let headings = outline.header.map(|header| [row_field, column_field].map(|field| header.field(field).to_owned()));
    Ok((LabelledEntries { rows, columns, entries, notes, warnings }, headings))
}

#[inline]
fn index(ids: &mut Interner, record: &Record<'_>, field: usize, outline: &Outline) -> Result<u32> {
    if let Some(index) = ids.small(record.field(field).spelling()) {
        return Ok(index);
    }
    let name = record.text(field);
    if name.is_empty() {
        return Err(outline.error_at(record.line, field, "the id is empty; give one, or remove the line"));
    }
    Ok(ids.index(&name))
}
