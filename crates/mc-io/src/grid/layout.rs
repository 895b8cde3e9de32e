//! Telling a list of entries from a table, by their look.

use super::fields::{entry_fields, may_be_value};
use super::lines::Lines;
use super::outline::Outline;
use super::words::{are_a_series, is_plain, names_a_pair, names_values};
use crate::error::{Error, Result, argument};
use crate::options::{Layout, ReadOptions};

/// Without headings that say so, lines with more fields than this are not entries.
const MOST_FIELDS: usize = 8;
/// Two ids, a value and a time.
const USUAL_FIELDS: usize = 4;
/// Fewer pairs than this are often all distinct by chance.
const FEWEST_PAIRS: usize = 20;
/// Entries seldom give a pair twice, so at least this percentage of their pairs are distinct.
const DISTINCT_PAIRS_PERCENT: usize = 75;

/// The layout that the format or the user gives, if either does.
pub(crate) fn known_layout(outline: &Outline, options: &ReadOptions) -> Result<Option<Layout>> {
    let must_be_entries = outline.holds_entries || !options.fields.is_empty();
    if must_be_entries && options.layout == Some(Layout::Table) {
        let cause = if outline.holds_entries { "this file can hold only entries" } else { "--fields is for entries" };
        return Err(Error::new(&outline.name, format!("{cause}, so it cannot be read with --layout table")));
    }
    Ok(if must_be_entries { Some(Layout::Triplets) } else { options.layout })
}

pub(crate) fn guess_layout(outline: &Outline, options: &ReadOptions) -> Result<Layout> {
    Ok(if looks_like_entries(outline, &entry_fields(outline, options)?) { Layout::Triplets } else { Layout::Table })
}

/// A warning, if what was taken for a table may be entries, each after an id of its own.
pub(crate) fn doubt_table(outline: &Outline, options: &ReadOptions) -> Result<Option<String>> {
    let [serial, row, column, value] = entry_fields(outline, options)?[..] else { return Ok(None) };
    let lines = Lines::of(outline);
    let holds_repeating_ids = |field: usize| lines.hold_ids(field) && lines.repeat(field) && !lines.have_gaps(field);
    let may_be_entries = lines.count() >= FEWEST_PAIRS
        && lines.hold_ids(serial)
        && lines.all_differ(serial)
        && holds_repeating_ids(row)
        && holds_repeating_ids(column)
        && lines.hold_numbers(value)
        && lines.distinct(&[row, column]) == lines.count();
    let fields = argument(&[row, column, value].map(|field| outline.option_name(field)).join(","));
    Ok(may_be_entries.then(|| {
        format!("the lines were read as a table's rows, but may be entries; give --fields {fields}, or --layout table")
    }))
}

/// The layout that the headings speak for, if they do.
fn by_headings(outline: &Outline, lines: &Lines<'_>, fields: &[usize]) -> Option<Layout> {
    let header = outline.header.as_ref()?;
    let [first, second, third] = [0, 1, 2].map(|place| header.field(fields[place]));
    if are_a_series(second, third) && !are_a_series(first, second) {
        return Some(Layout::Table);
    }
    if !names_a_pair(first, second) {
        return None;
    }
    // Headings such as `user,movie_a` also top a grid, which has one line for each user and several of values.
    let values = fields[2..].iter().filter(|&&field| may_be_value(outline, lines, field)).count();
    let second_may_be_value =
        lines.hold_numbers(fields[1]) && !is_plain(second) && may_be_value(outline, lines, fields[1]);
    let third_alone_names_values = names_values(third) && !names_values(second);
    let has_several_values =
        if third_alone_names_values { second_may_be_value && values > 1 } else { second_may_be_value || values > 1 };
    let is_grid = lines.all_differ(fields[0]) && has_several_values;
    Some(if is_grid { Layout::Table } else { Layout::Triplets })
}

fn looks_like_entries(outline: &Outline, fields: &[usize]) -> bool {
    let &[first, second, value, ref others @ ..] = fields else { return false };
    let lines = Lines::of(outline);
    if let Some(layout) = by_headings(outline, &lines, fields) {
        return layout == Layout::Triplets;
    }
    if fields.len() > MOST_FIELDS || !lines.hold_ids(first) || !lines.hold_ids(second) || !lines.hold_numbers(value) {
        return false;
    }
    if others.iter().any(|&field| lines.hold_numbers(field) && lines.have_gaps(field)) {
        return false;
    }

    let has_gaps = [first, second, value].into_iter().any(|field| lines.have_gaps(field));
    let is_short_and_full = fields.len() <= USUAL_FIELDS && !has_gaps;
    let is_bare = outline.header.is_none() && is_short_and_full;
    if is_bare && others.is_empty() {
        return true;
    }
    let pairs_differ = 100 * lines.distinct(&[first, second]) >= DISTINCT_PAIRS_PERCENT * lines.count();
    match (lines.repeat(first), lines.repeat(second)) {
        (true, true) => pairs_differ,
        // The first lines of a sorted file may all have one id.
        (true, false) => pairs_differ && is_short_and_full,
        (false, _) => !outline.whole && !has_gaps && (is_bare || others.is_empty()),
    }
}
