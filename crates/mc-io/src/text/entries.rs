//! Reading entries in one streaming pass.

use super::cells::{Cell, Marks, complaint};
use super::layout::entry_fields;
use super::plain::Plain;
use super::records::{Record, Records};
use super::{Text, describe_decimal};
use crate::collected::Collected;
use crate::dataset::Form;
use crate::error::quoted;
use crate::labels::Interner;
use crate::{Dataset, Error, ReadOptions, Result};

/// The entries so far, by the indices of their ids.
#[derive(Default)]
pub(super) struct Interned {
    pub(super) rows: Interner,
    pub(super) columns: Interner,
    pub(super) entries: Collected,
}

pub(crate) fn read(text: Text, options: &ReadOptions) -> Result<Dataset> {
    let mut notes = text.describe();
    let Text { source, outline, mut cells, mut warnings, .. } = text;
    let name = source.name.clone();
    let error_at = |line: usize, field: usize, cause: String| {
        Error::new(&name, cause).at_line(line).at_column(field, outline.heading(field))
    };
    let [row_field, column_field, value_field, ..] = entry_fields(&outline, &outline.ignored(&name, options)?)[..]
    else {
        let cause =
            "an entry needs a row, a column and a value; give --layout table if this is a table, or --separator";
        return Err(Error::new(&name, cause).at_line(outline.last_preamble_line + 1));
    };
    let mut marks = Marks::default();
    outline.rows.iter().for_each(|row| marks.note(row.field(value_field).as_bytes(), (row.line, value_field)));
    cells.settle(&marks, outline.separator).map_err(|((line, field), cause)| error_at(line, field, cause))?;

    let (mut found, mut gaps) = (Interned::default(), 0);
    found.entries.coordinates.reserve(source.length.map_or(0, |bytes| outline.lines_in(bytes)));
    let mut records = Records::streaming(source, outline.separator);
    while let Some(record) = records.next()? {
        found.entries.ensure_room(&name)?;
        if outline.skips(&record) || record.empty_from(0) {
            continue;
        }
        outline.check_width(&name, &record)?;
        let raw = record.raw(value_field);
        if !cells.is_settled() && !raw.iter().all(u8::is_ascii_digit) {
            marks.note(raw, (record.line, value_field));
            cells.settle(&marks, outline.separator).map_err(|((line, field), cause)| error_at(line, field, cause))?;
        }
        match cells.read(raw) {
            Cell::Gap => gaps += 1,
            Cell::Number(value) if value.is_finite() => {
                let no_id =
                    |field| error_at(record.line, field, "the id is empty; give one, or remove the line".into());
                let row = index(&mut found.rows, &record, row_field).ok_or_else(|| no_id(row_field))?;
                let column = index(&mut found.columns, &record, column_field).ok_or_else(|| no_id(column_field))?;
                found.entries.push((row, column), value, record.line);
            }
            cell => return Err(error_at(record.line, value_field, complaint(&record.text(value_field), cell, false))),
        }

        if let (Some(plain), [0, 1, 2]) = (Plain::new(&outline, &cells), [row_field, column_field, value_field]) {
            records.offer(|bytes, line| plain.take(bytes, line, &mut found));
        }
    }

    let Interned { rows, columns, mut entries } = found;
    let ((rows, row_places), (columns, column_places)) = (rows.sorted(), columns.sorted());
    entries.coordinates.renumber(&row_places, &column_places);
    notes.extend([describe_decimal(&cells), outline.describe_totals()].into_iter().flatten());
    let headings =
        outline.header.as_ref().map(|header| [row_field, column_field].map(|field| header.field(field).to_owned()));
    let chosen = [row_field, column_field, value_field];
    let in_words =
        || chosen.map(|field| outline.heading(field).map_or(format!("field {}", field + 1), quoted)).join(", ");
    notes.extend((chosen != [0, 1, 2]).then(|| format!("taking {} for the three", in_words())));
    warnings.extend((gaps > 0).then(|| format!("lines with no value, which were skipped: {gaps}")));
    Ok(Dataset {
        name,
        rows,
        columns,
        entries,
        sorted: None,
        duplicates: options.duplicates,
        notes,
        warnings,
        form: Form::Entries(headings),
    })
}

#[inline]
fn index(ids: &mut Interner, record: &Record<'_>, field: usize) -> Option<u32> {
    ids.small(record.raw(field))
        .or_else(|| Some(record.text(field)).filter(|name| !name.is_empty()).map(|name| ids.index(&name)))
}
