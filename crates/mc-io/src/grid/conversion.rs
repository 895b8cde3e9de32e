//! Writing a table, with its titles, labels and other columns, in another format than it came in.

use super::table::{Replace, Table};
use super::traits::{Edit, Edits, RowWriter};
use crate::cells::Style;
use crate::error::Result;
use crate::labels::whole_number;
use crate::options::Decimal;
use crate::records::{Field, Record};

/// Writes every record of the table, with the numbers that `replace` gives.
pub(crate) fn convert(table: &Table, replace: Replace<'_>, mut writer: Box<dyn RowWriter + '_>) -> Result<()> {
    let mut all_edits = table.edits(replace);
    let mut spelled = String::new();
    let mut records = table.document.records();
    while let Some(record) = records.next()? {
        let mut edits = all_edits.of(&record)?.iter().peekable();
        for index in 0..record.len() {
            match edits.next_if(|edit| edit.field == index) {
                Some(edit) if writer.has_types() => writer.put(Field::Number(edit.number)),
                Some(Edit { number, style, .. }) => {
                    style.spell(*number, &mut spelled);
                    writer.put(Field::Text(&spelled));
                }
                None if writer.has_types() => writer.put(with_its_type(table, &record, index)),
                None => writer.put(with_one_mark(table, &record, index)),
            }
        }
        writer.end_row()?;
    }
    writer.finish()
}

/// The style of a field's column, if the field is a cell of the matrix.
fn style_of<'a>(table: &'a Table, record: &Record<'_>, index: usize) -> Option<&'a Style> {
    let column = table.columns.binary_search_by_key(&index, |column| column.field).ok()?;
    (!table.outline.skips(record)).then(|| &table.columns[column].style)
}

/// The field as a number if it was read as one, or is plainly a whole one.
fn with_its_type<'a>(table: &Table, record: &Record<'a>, index: usize) -> Field<'a> {
    let field = record.field(index);
    let is_number = style_of(table, record, index).is_some() || whole_number(field.text().as_bytes()).is_some();
    match table.cells.read(field).number() {
        Some(number) if is_number => Field::Number(number),
        _ => field,
    }
}

/// The field as it is, unless it has a decimal comma among numbers that will be written with a point.
fn with_one_mark<'a>(table: &Table, record: &Record<'a>, index: usize) -> Field<'a> {
    let is_among_points = style_of(table, record, index).is_some_and(|style| !style.decimal_comma);
    if table.cells.decimal() == Decimal::Comma && is_among_points {
        with_its_type(table, record, index)
    } else {
        record.field(index)
    }
}
