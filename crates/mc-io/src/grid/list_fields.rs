//! What the lines of a file for lists are: clicks, entries with values, or a table's rows.

use super::click_header::{find_header, return_false_header};
use super::fields::{as_option, given_fields, heading, may_be_value, name_of, named_value, used_fields};
use super::known_ids::KnownIds;
use super::layout::{guess_layout, known_layout};
use super::lines::Lines;
use super::outline::Outline;
use super::words::{
    is_a_refusal, names_a_moment, names_a_price, names_click_ids, names_things, names_values, names_visitors,
};
use crate::error::{Result, quoted};
use crate::options::{Layout, ReadOptions};

/// How the lines are to be read.
#[derive(Debug)]
pub(crate) enum Reading {
    Table,
    /// The fields of the row, the column and the value, and then any others that may have been meant.
    Entries(Vec<usize>),
    /// The fields of the row and the column.
    Clicks([usize; 2]),
}

/// Tells how to read a file for lists, and mends the outline's header to suit. Unless the file or the options give
/// the layout, that is `usual`, or told from its look.
pub(crate) fn reading_for_lists(
    outline: &mut Outline,
    options: &ReadOptions,
    usual: Option<Layout>,
    known: Option<KnownIds<'_>>,
) -> Result<Reading> {
    let layout = known_layout(outline, options)?.or(usual);
    if layout == Some(Layout::Table) {
        return Ok(Reading::Table);
    }
    find_header(outline, options, known);
    let mut log = Log::of(outline, options, known)?;
    if layout.is_none() && log.is_a_table(outline, options)? {
        return Ok(Reading::Table);
    }
    if return_false_header(outline, log.ids, options, known) {
        log = Log::of(outline, options, known)?;
    }

    let [row, column] = log.ids;
    if let Some(value) = log.value {
        return Ok(Reading::Entries([vec![row, column, value], log.numbers].concat()));
    }
    if options.fields.is_empty() {
        let doubts = log.doubt_clicks(outline);
        outline.warnings.extend(doubts);
    }
    Ok(Reading::Clicks(log.ids))
}

/// Options under which a table's first column names its rows, if it is headed as people are. Ids that are numbers
/// would otherwise be one more column to list.
pub(crate) fn with_people_as_labels(outline: &Outline, options: &ReadOptions) -> ReadOptions {
    let first = heading(outline, 0);
    let lines = Lines::of(outline);
    let are_people = names_visitors(first) && lines.hold_numbers(0) && lines.all_differ(0);
    if are_people { options.clone().with_ignored(first) } else { options.clone() }
}

/// The fields that hold anything, but for those that are ignored and the index that pandas and R add.
pub(super) fn filled_fields(outline: &Outline, options: &ReadOptions) -> Result<Vec<usize>> {
    let lines = Lines::of(outline);
    // Words under an empty heading are no index, but the labels of a table's rows.
    let needed = if lines.hold_text(0) { outline.width } else { 2 };
    let mut fields = used_fields(outline, &outline.ignored(options)?, needed);
    let is_empty = |field: usize| heading(outline, field).is_empty() && lines.texts(field).all(str::is_empty);
    fields.retain(|&field| !is_empty(field));
    Ok(fields)
}

/// The fields of a file, if its lines are entries.
struct Log {
    ids: [usize; 2],
    value: Option<usize>,
    /// The other fields that could be values.
    numbers: Vec<usize>,
    /// The rest, such as times and the names of events.
    others: Vec<usize>,
}

impl Log {
    fn of(outline: &Outline, options: &ReadOptions, known: Option<KnownIds<'_>>) -> Result<Self> {
        if let Some(given) = given_fields(outline, options)? {
            let (ids, value) = ([given[0], given[1]], given.get(2).copied());
            return Ok(Self { ids, value, numbers: Vec::new(), others: Vec::new() });
        }
        let lines = Lines::of(outline);
        let mut fields = filled_fields(outline, options)?;
        let as_before = known.and_then(|known| known.fields_in(outline));
        let Some(ids) = as_before.or_else(|| id_fields(outline, &lines, &fields)) else {
            return Err(outline.error("lists need a row and a column on each line; give --separator if it has them"));
        };
        fields.retain(|field| !ids.contains(field));

        let could_be_value = |&field: &usize| {
            let name = heading(outline, field);
            let is_time = names_a_moment(name) || lines.hold_clock_readings(field);
            may_be_value(outline, &lines, field) && !is_time && !names_a_price(name) && !names_click_ids(name)
        };
        let after_ids = fields.iter().copied().find(|&field| field > ids[0].max(ids[1]));
        let value = named_value(outline, &fields).or(after_ids.filter(could_be_value));
        let (numbers, others) = fields.into_iter().filter(|&field| Some(field) != value).partition(could_be_value);
        Ok(Self { ids, value, numbers, others })
    }

    /// Whether each line is a row after all, with a field for each column.
    fn is_a_table(&self, outline: &Outline, options: &ReadOptions) -> Result<bool> {
        let lines = Lines::of(outline);
        let [row, column] = self.ids;
        if self.value.is_none() && self.numbers.is_empty() && self.others.is_empty() {
            return Ok(false);
        }
        let column_may_be_value = !lines.hold_text(column) && !names_click_ids(heading(outline, column));
        let values = usize::from(column_may_be_value) + usize::from(self.value.is_some()) + self.numbers.len();
        let are_full = |field: usize| lines.hold_ids(field) && !lines.have_gaps(field);
        // A narrow table without gaps would have nothing to list. Entries look like one if their pairs repeat.
        let is_narrow_and_full = self.numbers.is_empty()
            && are_full(row)
            && are_full(column)
            && self.value.is_none_or(|value| !lines.have_gaps(value))
            && !lines.all_differ(row);
        let are_named = names_visitors(heading(outline, row)) && names_things(heading(outline, column));
        let has_a_line_each = lines.all_differ(row);
        let is_a_log = is_narrow_and_full || (!has_a_line_each && (are_named || !column_may_be_value));
        let has_gaps_for_ids = column_may_be_value && !are_full(column);
        let has_several_values = values > 1 || (has_gaps_for_ids && has_a_line_each);
        Ok(has_several_values && !is_a_log && guess_layout(outline, options)? == Layout::Table)
    }

    /// Warnings of what is lost by taking each line for a click.
    fn doubt_clicks(&self, outline: &Outline) -> Vec<String> {
        let lines = Lines::of(outline);
        let [row, column] = self.ids;
        let mut warnings = Vec::new();
        if names_values(heading(outline, column)) {
            let name = name_of(outline, column);
            warnings.push(format!("{name} was taken for the ids of the columns, though it is headed as values are"));
        }
        if let Some(&numbers) = self.numbers.first() {
            warnings.push(format!(
                "each line was taken for a click, though {} holds numbers; --fields {} takes them for values, and --fields {} confirms clicks",
                name_of(outline, numbers),
                as_option(outline, &[row, column, numbers]),
                as_option(outline, &self.ids),
            ));
        }
        for &field in &self.others {
            if let Some(refusal) = lines.texts(field).find(|text| is_a_refusal(text)) {
                warnings.push(format!(
                    "lines with {} in {} count as clicks like any other; remove them if they are not, or confirm it with --fields {}",
                    quoted(refusal),
                    name_of(outline, field),
                    as_option(outline, &self.ids),
                ));
            }
        }
        warnings
    }
}

/// The fields of the row and the column: those that are headed so, or else the first two that could be ids.
fn id_fields(outline: &Outline, lines: &Lines<'_>, fields: &[usize]) -> Option<[usize; 2]> {
    if let [row, column] = *fields {
        return Some([row, column]);
    }
    let name = |field: usize| heading(outline, field);
    let mut candidates = fields.to_vec();
    candidates.retain(|&field| !names_a_moment(name(field)) && !lines.hold_dates(field));
    if candidates.len() < 2 {
        return fields.first_chunk().copied();
    }

    // People come before their sessions, and a field that no two lines share names only the line.
    let headed = |names: fn(&str) -> bool| {
        let headed = candidates.iter().copied().filter(|&field| names(name(field)));
        headed.min_by_key(|&field| (name(field).to_lowercase().contains("session"), lines.all_differ(field)))
    };
    let first_two = [candidates[0], candidates[1]];
    match (headed(names_visitors), headed(names_things)) {
        (Some(row), Some(column)) if [column, row] == fields[..2] => Some([column, row]),
        (Some(row), Some(column)) if row != column => Some([row, column]),
        (Some(row), _) => {
            let others = || candidates.iter().copied().filter(|&field| field != row);
            let is_id = |&field: &usize| names_click_ids(name(field)) && !lines.all_differ(field);
            let column = others().find(is_id).or_else(|| others().find(|&field| field > row));
            Some(column.map_or(first_two, |column| [row, column]))
        }
        (None, _) => {
            let ids: Vec<usize> = candidates.iter().copied().filter(|&field| names_click_ids(name(field))).collect();
            let starts_with_serial = ids.len() > 2 && lines.all_differ(ids[0]);
            Some(ids[usize::from(starts_with_serial)..].first_chunk().copied().unwrap_or(first_two))
        }
    }
}
