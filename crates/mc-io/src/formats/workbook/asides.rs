//! Finding the rows that a sheet's formulas and merged ranges show to be no data.

use super::body::Body;
use super::markup::{Formula, Reach};
use super::sheet::{Aside, Sheet};
use crate::cells::CellReader;
use crate::records::Value;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Sets aside the summaries, the padding, and the notes under a merged footer.
pub(super) fn find(sheet: &mut Sheet, formulas: &[Formula], body: &Body, reader: &CellReader) {
    for row in summaries(sheet, formulas, body, reader) {
        sheet.set_aside(row, Aside::Summary);
    }
    for row in padding(sheet, body, reader) {
        sheet.set_aside(row, Aside::Padding);
    }
    for row in under_a_footer(sheet, body, reader) {
        sheet.set_aside(row, Aside::Label);
    }
}

/// The rows that were set aside, in words.
pub(super) fn describe(sheet: &Sheet) -> Vec<String> {
    let mut notes = Vec::new();
    for (reason, what) in
        [(Aside::Label, "merged labels"), (Aside::Summary, "summary formulas"), (Aside::Padding, "spare formulas")]
    {
        let lines: Vec<usize> = sheet.rows_aside(reason).map(|row| row + 1).collect();
        match lines[..] {
            [] => {}
            [line] => notes.push(format!("without the {what} on line {line}")),
            [first, ..] => notes.push(format!("without {} lines of {what} (the first is line {first})", lines.len())),
        }
    }
    notes
}

fn is_number(value: &Value, reader: &CellReader) -> bool {
    reader.read_unmarked(value.as_field()).number().is_some()
}

/// Whether a value is a number that no formula gave.
fn is_typed_number(value: &Value, reader: &CellReader) -> bool {
    !matches!(value, Value::Formula(_)) && is_number(value, reader)
}

fn has_typed_number(sheet: &Sheet, row: usize, reader: &CellReader) -> bool {
    sheet.row(row).iter().any(|(_, value)| is_typed_number(value, reader))
}

/// The rows with a formula that aggregates its column, and with no typed number.
fn summaries(sheet: &Sheet, formulas: &[Formula], body: &Body, reader: &CellReader) -> BTreeSet<usize> {
    let mut summing_groups = HashSet::new();
    let mut rows = BTreeSet::new();
    for formula in formulas {
        let sums_up = match &formula.reach {
            Reach::Borrows { group } => summing_groups.contains(group),
            _ => formula.sums_up,
        };
        if sums_up && let Reach::Lends { group, .. } = &formula.reach {
            summing_groups.insert(group);
        }
        if sums_up && body.rows.contains(&formula.place.row) {
            rows.insert(formula.place.row);
        }
    }
    rows.retain(|&row| !has_typed_number(sheet, row, reader));
    // If most rows are made so, as by a moving average, they are the data.
    if 2 * rows.len() > body.rows.len() {
        rows.clear();
    }
    rows
}

/// The rows under the last typed number that hold only formulas, and none of them in a column of typed numbers.
fn padding(sheet: &Sheet, body: &Body, reader: &CellReader) -> Vec<usize> {
    let is_data = |&row: &usize| !sheet.is_aside(row) && has_typed_number(sheet, row, reader);
    let Some(last_typed) = body.rows.clone().rfind(is_data) else { return Vec::new() };

    // For each column, how many more typed numbers it has than formulas.
    let mut leads: HashMap<usize, isize> = HashMap::new();
    for (place, value) in sheet.cells().filter(|(place, _)| (body.rows.start..=last_typed).contains(&place.row)) {
        let vote = if matches!(value, Value::Formula(_)) { -1 } else { isize::from(is_number(value, reader)) };
        *leads.entry(place.column).or_default() += vote;
    }
    let is_typed_column = |column: &usize| leads.get(column).is_some_and(|&lead| lead > 0);
    let is_spare = |(column, value): &(usize, Value)| {
        value.as_field().is_empty() || (matches!(value, Value::Formula(_)) && !is_typed_column(column))
    };
    let is_padding = |&row: &usize| sheet.shows_anything_in(row) && sheet.row(row).iter().all(is_spare);
    (last_typed + 1..body.rows.end).filter(is_padding).collect()
}

/// The rows that follow a merged label under the last number. They go on with the notes that it begins.
fn under_a_footer(sheet: &Sheet, body: &Body, reader: &CellReader) -> Vec<usize> {
    let has_number = |row: usize| sheet.row(row).iter().any(|(_, value)| is_number(value, reader));
    let last_data = body.rows.clone().rfind(|&row| !sheet.is_aside(row) && has_number(row));
    let footer = last_data.and_then(|last| sheet.rows_aside(Aside::Label).find(|&row| row > last));
    let Some(footer) = footer else { return Vec::new() };
    (footer..body.rows.end).filter(|&row| sheet.shows_anything_in(row)).collect()
}
