//! A sheet's cells as values with a type.

use super::area::Place;
use super::sheet::Sheet;
use super::times::{Clock, has_fractions, is_a_time};
use crate::records::Value;
use calamine::{DataRef, Xlsx, XlsxError};
use std::collections::BTreeMap;
use std::io::Cursor;

/// A workbook as calamine reads it.
pub(super) type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The values of the sheet with this name. A formula gives the result that is stored with it.
pub(super) fn read_values(book: &mut Book<'_>, name: &str) -> Result<Sheet, XlsxError> {
    let counts_from_1904 = book.has_1904_epoch();
    let mut sheet = Sheet::default();
    let mut times_by_column: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    // Cell by cell, because a whole range is allocated for the area that its corners span.
    let mut cells = book.worksheet_cells_reader(name)?;
    while let Some(cell) = cells.next_cell()? {
        let place = Place::of_pair(cell.get_position());
        if let Some(value) = value_of(cell.get_value()) {
            sheet.set(place, value);
        }
        if let DataRef::DateTime(time) = cell.get_value()
            && is_a_time(time)
        {
            times_by_column.entry(place.column).or_default().push((place, *time));
        }
    }
    // How a time is rounded depends on the others in its column.
    for times in times_by_column.into_values() {
        let clock = Clock { counts_from_1904, has_fractions: has_fractions(times.iter().map(|&(_, time)| time)) };
        for (place, time) in times {
            sheet.set(place, Value::Time(Box::new(clock.read(&time))));
        }
    }
    Ok(sheet)
}

/// `None` for an empty cell. A time is still a count of days.
pub(super) fn value_of(data: &DataRef<'_>) -> Option<Value> {
    Some(match data {
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Text(text.clone()),
        DataRef::SharedString(text) => Value::Text((*text).to_owned()),
        DataRef::Bool(truth) => Value::Bool(*truth),
        DataRef::DateTime(time) => Value::Number(time.as_f64()),
        DataRef::Error(error) => Value::Text(error.to_string()),
        DataRef::Empty => return None,
    })
}
