//! Writing a table, with its titles, labels and other columns, in another format than it came in.

use super::replacements::Replace;
use super::table::Table;
use super::traits::{Edits, RowWriter};
use crate::cells::{Cell, Style, has_zero_in_front};
use crate::error::Result;
use crate::labels::whole_number;
use crate::options::Decimal;
use crate::records::{Field, Record};
use foldhash::HashMap;

/// A spreadsheet keeps this many digits of a number. A longer run of them is a code.
const MOST_DIGITS: usize = 15;

/// Writes every record of the table, with the values that `replace` gives.
pub(crate) fn convert(table: &Table, replace: &mut dyn Replace, mut writer: Box<dyn RowWriter + '_>) -> Result<()> {
    let mut all_edits = table.edits(replace);
    let mut spelled = String::new();
    let codes = if writer.has_types() { ignored_codes(table)? } else { Vec::new() };
    if writer.is_columnar() {
        return convert_rows(table, &mut all_edits, &codes, writer);
    }
    let mut records = table.document.records();
    while let Some(record) = records.next()? {
        let mut edits = all_edits.of(&record)?.iter().peekable();
        for index in 0..record.len() {
            match edits.next_if(|edit| edit.field == index) {
                Some(edit) if writer.has_types() => writer.put(edit.value.as_field()),
                Some(edit) => {
                    edit.spell(&mut spelled);
                    writer.put(Field::Text(&spelled));
                }
                None if codes.contains(&index) => writer.put(record.field(index)),
                None if writer.has_types() && is_empty_corner(table, &record, index) => writer.put(Field::GAP),
                None if writer.has_types() => writer.put(with_its_type(table, &record, index)),
                None => writer.put(with_one_mark(table, &record, index)),
            }
        }
        writer.end_row()?;
    }
    writer.finish()
}

/// Writes the headings and the rows alone, with every gap empty. The fields of `codes` are text.
fn convert_rows(
    table: &Table,
    all_edits: &mut dyn Edits,
    codes: &[usize],
    mut writer: Box<dyn RowWriter + '_>,
) -> Result<()> {
    let outline = &table.outline;
    for index in 0..outline.width {
        writer.put(Field::Text(outline.heading(index).unwrap_or(&(index + 1).to_string())));
    }
    writer.end_row()?;
    let mut row = 0;
    let mut records = table.document.records();
    while let Some(record) = records.next()? {
        if !table.is_row(&record) {
            continue;
        }
        let mut edits = all_edits.of(&record)?.iter().peekable();
        for index in 0..outline.width {
            let field = record.field(index);
            let category = table.category_columns.iter().position(|column| column.field == index);
            let is_label = category.is_some_and(|category| table.categories[category].get(row).is_some());
            writer.put(match (edits.next_if(|edit| edit.field == index), table.cells.read(index, field)) {
                (Some(edit), _) => edit.value.as_field(),
                (None, Cell::Gap) if !is_label => Field::EMPTY,
                (None, Cell::Number(number)) if table.is_measured[index] && !codes.contains(&index) => {
                    Field::Number(number)
                }
                (None, _) => field,
            });
        }
        writer.end_row()?;
        row += 1;
    }
    writer.finish()
}

/// The ignored fields whose numbers are names, which a change of spelling would damage: `+49301234`, `1E1`, or both
/// `1.1` and `1.10`.
fn ignored_codes(table: &Table) -> Result<Vec<usize>> {
    let is_ignored = |&field: &usize| table.is_measured[field] && table.column_at(field).is_none();
    let mut unsure: Vec<usize> = (0..table.outline.width).filter(is_ignored).collect();
    let mut codes = Vec::new();
    let mut spellings: HashMap<(usize, u64), String> = HashMap::default();
    let mut records = table.document.records();
    while !unsure.is_empty()
        && let Some(record) = records.next()?
    {
        if !table.is_row(&record) {
            continue;
        }
        codes.extend(unsure.extract_if(.., |&mut field| {
            let Some(number) = table.cells.read_unmarked(record.field(field)).number() else { return false };
            let text = record.text(field);
            let is_bare = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit());
            let is_code = text.strip_prefix('+').is_some_and(is_bare)
                || text.split_once(['e', 'E']).is_some_and(|(before, after)| is_bare(before) && is_bare(after));
            is_code || *spellings.entry((field, number.to_bits())).or_insert_with(|| text.to_string()) != text
        }));
    }
    Ok(codes)
}

/// Whether a field is an empty corner of a table without a header. A sheet ends at its last cell that holds
/// something, so it would lose an empty row or column at its edge.
fn is_empty_corner(table: &Table, record: &Record<'_>, index: usize) -> bool {
    let outline = &table.outline;
    let is_first_corner = record.line == outline.last_preamble_line + 1 && index == 0;
    let is_last_corner = record.line == table.last_line && index + 1 == outline.width;
    outline.header.is_none()
        && (is_first_corner || is_last_corner)
        && table.is_row(record)
        && table.is_measured[index]
        && record.field(index).is_empty()
}

/// The style of a field's column, if the field is a cell of the matrix.
fn style_of<'a>(table: &'a Table, record: &Record<'_>, index: usize) -> Option<&'a Style> {
    let column = table.column_at(index)?;
    (!table.outline.skips(record)).then_some(&column.style)
}

/// The field as a number if it is a measurement or the sum of some, or is plainly a whole number.
fn with_its_type<'a>(table: &Table, record: &Record<'a>, index: usize) -> Field<'a> {
    let field = record.field(index);
    let Some(number) = table.cells.read_unmarked(field).number().filter(|number| number.is_finite()) else {
        return field;
    };
    let text = field.text();
    let is_in_body = !table.outline.skips(record) || table.outline.is_summary(record.line);
    let is_code = has_zero_in_front(text.as_bytes())
        || (text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit()));
    let is_measurement = is_in_body && table.is_measured.get(index) == Some(&true);
    let is_number = style_of(table, record, index).is_some()
        || (is_measurement && !is_code && !table.cells.is_ambiguous(field))
        || whole_number(text.as_bytes()).is_some();
    if is_number { Field::Number(number) } else { field }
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
