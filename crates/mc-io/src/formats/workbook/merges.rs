//! Letting a merged value cover its range. A workbook stores it in the range's first cell alone.

use super::area::{Area, Place};
use super::body::Body;
use super::sheet::{Aside, Sheet};
use crate::cells::{Cell, CellReader};
use crate::records::Value;

/// The memory that a cell takes besides its text, as a value and then as an entry.
const BYTES_PER_CELL: f64 = 100.0;

/// The memory that [`cover`] may take.
pub(super) fn memory_to_cover(sheet: &Sheet, merges: &[Area], used: &Area) -> f64 {
    let of_one = |merge: &Area| {
        let text = sheet.get(merge.first()).map_or(0, |value| value.as_field().spelling().len());
        merge.within(used).size() as f64 * (BYTES_PER_CELL + text as f64)
    };
    merges.iter().map(of_one).sum()
}

/// Gives the other cells of each range their value, as far as the `used` area goes, and sets aside the rows that are
/// no more than a label across the table.
pub(super) fn cover(sheet: &mut Sheet, merges: &[Area], used: &Area, body: &Body, reader: &CellReader) {
    // From left to right, so that a row's new values seldom push its others aside.
    let mut merges: Vec<&Area> = merges.iter().collect();
    merges.sort_by_key(|merge| merge.columns.start);
    for merge in merges {
        let value = match sheet.get(merge.first()) {
            Some(Value::Formula(result)) => Some((**result).clone()),
            other => other.cloned(),
        };
        let spread = Spread::of(merge, sheet, body, reader);
        if spread == Spread::Label && merge.columns.len() > 1 && body.number_columns_among(&merge.columns) > 0 {
            for row in merge.within(used).rows {
                if is_alone_in(row, merge, sheet) {
                    sheet.set_aside(row, Aside::Label);
                }
            }
        }
        let is_in_body = merge.rows.start >= body.rows.start;
        for place in merge.places_within(used).filter(|&place| place != merge.first()) {
            let hides_a_value = sheet.get(place).is_some_and(|own| !own.as_field().is_empty());
            match &value {
                // LibreOffice and Excel's format painter keep what the cells held before they were merged.
                _ if is_in_body && hides_a_value => {}
                Some(value) if spread.reaches(place, merge, sheet) => sheet.set(place, value.clone()),
                Some(_) if spread != Spread::Gap => sheet.set(place, Value::Blank),
                _ => sheet.clear(place),
            }
        }
    }
}

/// Whether a row shows nothing outside a range's columns.
fn is_alone_in(row: usize, merge: &Area, sheet: &Sheet) -> bool {
    sheet.row(row).iter().all(|(column, value)| merge.columns.contains(column) || value.as_field().is_empty())
}

/// Whether a number in this range is a label, such as the year over a section: it starts among the labels, or it is
/// all that a row has across the whole table.
fn is_placed_as_a_label(merge: &Area, sheet: &Sheet, body: &Body) -> bool {
    let starts_among_labels = body.label_columns.binary_search(&merge.columns.start).is_ok();
    // A number over a table's only column of numbers is that column's value.
    let spans_the_table = body.number_columns_among(&merge.columns) == body.number_columns.len().max(2);
    merge.columns.len() > 1 && (starts_among_labels || (spans_the_table && is_alone_in(merge.rows.start, merge, sheet)))
}

/// What a merged value means for the other cells of its range. Those that it does not reach are blank.
#[derive(Clone, Copy, PartialEq)]
enum Spread {
    /// They are gaps, as it is.
    Gap,
    /// A number among the data holds for each of them.
    Everywhere,
    /// A word among the data labels each of its rows. Across columns it is a section's heading or a note, and would
    /// be a fault in each column of numbers. A number may be placed as such a word is.
    Label,
    /// The heading of one column is repeated in the lower rows of the header, which end at this one.
    Heading { rows_above: usize },
    /// A title, or the heading of a group of columns, is told from a header by standing alone.
    Nowhere,
}

impl Spread {
    fn of(merge: &Area, sheet: &Sheet, body: &Body, reader: &CellReader) -> Self {
        let Some(value) = sheet.get(merge.first()) else { return Self::Gap };
        let rows_above = body.rows.start;
        if merge.rows.start < rows_above {
            return if merge.columns.len() == 1 { Self::Heading { rows_above } } else { Self::Nowhere };
        }
        match reader.read_anywhere(value.as_field()) {
            _ if *value == Value::Blank => Self::Nowhere,
            Cell::Gap => Self::Gap,
            Cell::Number(_) if is_placed_as_a_label(merge, sheet, body) => Self::Label,
            Cell::Number(_) => Self::Everywhere,
            Cell::Word => Self::Label,
        }
    }

    fn reaches(self, place: Place, merge: &Area, sheet: &Sheet) -> bool {
        match self {
            Self::Gap | Self::Nowhere => false,
            Self::Everywhere => true,
            Self::Label if merge.columns.len() == 1 => true,
            // A note may be several rows tall, and makes no rows of data.
            Self::Label => place.column == merge.columns.start && sheet.shows_anything_in(place.row),
            Self::Heading { rows_above } => place.row < rows_above && sheet.shows_anything_in(place.row),
        }
    }
}
