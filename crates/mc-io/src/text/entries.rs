//! Reading entries in one streaming pass.

use super::cells::{Cell, Marks, complaint};
use super::layout::entry_fields;
use super::plain::Plain;
use super::records::{Record, Records};
use super::{Text, describe_decimal};
use crate::dataset::Form;
use crate::error::quoted;
use crate::labels::Interner;
use crate::{Dataset, Error, ReadOptions, Result};
use mc_linalg::{Coordinates, ensure_memory};

const ROOM_CHECKED_EVERY: usize = 1 << 22;

/// The line of each entry, kept only where it is not the one after the last.
#[derive(Debug, Clone, Default)]
pub(crate) struct Lines(Vec<(usize, usize)>);

impl Lines {
    #[inline]
    pub(crate) fn note(&mut self, position: usize, line: usize) {
        if self.0.last().is_none_or(|&(start, first)| first + (position - start) != line) {
            self.0.push((position, line));
        }
    }

    pub(crate) fn of(&self, position: usize) -> usize {
        let run = self.0[..self.0.partition_point(|&(start, _)| start <= position)].last();
        run.map_or(0, |(start, first)| first + (position - start))
    }
}

/// Checks now and then that the entries so far, and the fit that will follow, have room.
#[inline]
pub(crate) fn ensure_room(name: &str, entries: usize) -> Result<()> {
    if entries.is_multiple_of(ROOM_CHECKED_EVERY) {
        ensure_memory(|| format!("a fit of over {entries} entries"), 40.0 * entries as f64)
            .map_err(|error| Error::new(name, error))?;
    }
    Ok(())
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

    let (mut rows, mut columns) = (Interner::default(), Interner::default());
    let (mut coordinates, mut lines, mut gaps) = (Coordinates::new(), Lines::default(), 0);
    let mut records = Records::streaming(source, outline.separator);
    while let Some(record) = records.next()? {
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
                let row = index(&mut rows, &record, row_field).ok_or_else(|| no_id(row_field))?;
                let column = index(&mut columns, &record, column_field).ok_or_else(|| no_id(column_field))?;
                lines.note(coordinates.len(), record.line);
                coordinates.push(row, column, value);
                ensure_room(&name, coordinates.len())?;
            }
            cell => return Err(error_at(record.line, value_field, complaint(&record.text(value_field), cell, false))),
        }

        if [row_field, column_field, value_field] != [0, 1, 2] {
            continue;
        }
        let (settled, decimal_mark) = (cells.is_settled(), cells.decimal_mark());
        let plain = Plain { separator: outline.separator.text().as_bytes(), decimal_mark, fields: outline.width };
        records.offer(|bytes, line| {
            let ([row, column], value, length) = plain.entry(bytes)?;
            let clear =
                settled || !bytes[..length].iter().any(|&byte| byte == decimal_mark || byte.is_ascii_alphabetic());
            let usual =
                Some(line) != outline.totals_line && !(coordinates.len() + 1).is_multiple_of(ROOM_CHECKED_EVERY);
            if !(clear && usual && matches!(cells.number(value), Cell::Number(_))) {
                return None;
            }
            let (row, column) = (rows.number(row)?, columns.number(column)?);
            lines.note(coordinates.len(), line);
            coordinates.push(row, column, value);
            Some(length)
        });
    }

    let ((rows, row_places), (columns, column_places)) = (rows.sorted(), columns.sorted());
    coordinates.renumber(&row_places, &column_places);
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
        coordinates,
        duplicates: options.duplicates,
        notes,
        warnings,
        lines,
        form: Form::Entries(headings),
    })
}

#[inline]
fn index(ids: &mut Interner, record: &Record<'_>, field: usize) -> Option<u32> {
    ids.small(record.raw(field))
        .or_else(|| Some(record.text(field)).filter(|name| !name.is_empty()).map(|name| ids.index(&name)))
}
