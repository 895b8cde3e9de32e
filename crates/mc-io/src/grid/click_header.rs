//! Telling a header from a first click. Ids may be any text, so words over words say nothing by themselves.

use super::known_ids::KnownIds;
use super::lines::{Lines, begins_as_a_date};
use super::outline::Outline;
use super::sample::{Row, without_digits};
use super::words::{has_digits, names_click_ids, names_visitors};
use crate::cells::Cell;
use crate::options::ReadOptions;

/// What the first line is.
enum Verdict {
    Header,
    Data,
    Doubtful,
}

fn names_a_heading(options: &ReadOptions) -> bool {
    options.fields.iter().chain(&options.ignore).any(|field| field.parse::<usize>().is_err())
}

/// Takes the first line for the header if it plainly is one, though it has no word over numbers.
pub(super) fn find_header(outline: &mut Outline, options: &ReadOptions, known: Option<KnownIds<'_>>) {
    if outline.is_header_settled(options) || outline.header.is_some() {
        return;
    }
    let [first, second, ..] = &outline.rows[..] else { return };
    let is_over_an_index = first.field(0).is_empty()
        && second.cell(0).number().is_some()
        && (1..outline.width).all(|field| first.cell(field) == Cell::Word);
    let is_numbered_over_text = is_numbered(first) && (0..2).any(|field| Lines::of(outline).hold_text(field));
    let has_no_numbers = first.cells.iter().all(|cell| cell.number().is_none());
    let names_ids = has_no_numbers && (count_id_headings(first, known) >= 2 || names_a_heading(options));
    // Such as `user,50,181`, over a line for each user.
    let tops_a_grid = outline.width > 2 && names_visitors(first.field(0)) && Lines::of(outline).all_differ(0);
    if names_ids || is_over_an_index || is_numbered_over_text || tops_a_grid {
        outline.take_header();
    }
}

/// Gives the header back to the data, if it is an entry with its ids in these fields. Says whether it was.
pub(super) fn return_false_header(
    outline: &mut Outline,
    ids: [usize; 2],
    options: &ReadOptions,
    known: Option<KnownIds<'_>>,
) -> bool {
    let Some(header) = outline.header.as_ref().filter(|_| outline.header_rows == 1) else { return false };
    if outline.is_header_settled(options) || names_a_heading(options) {
        return false;
    }
    let line = header.line;
    match judge(outline, header, ids, known) {
        Verdict::Header => false,
        Verdict::Doubtful if known.is_none() && !outline.rows.is_empty() => {
            let doubt = format!("line {line} was taken for the header, but may be data; give --header or --no-header");
            outline.warnings.push(doubt);
            false
        }
        // An id that is not known gets a warning of its own.
        Verdict::Doubtful | Verdict::Data => {
            outline.return_header();
            true
        }
    }
}

fn judge(outline: &Outline, first: &Row, ids: [usize; 2], known: Option<KnownIds<'_>>) -> Verdict {
    let lines = Lines::of(outline);
    let [row, column] = ids.map(|field| first.field(field));
    if count_id_headings(first, known) >= 2 || first.field(0).is_empty() {
        return Verdict::Header;
    }
    if is_numbered(first) {
        // These are the headings that pandas gives, and also how sorted ids from 0 may begin.
        let begins_a_run = lines.texts(ids[0]).next() == Some(row);
        let is_over_text = ids.iter().any(|&field| lines.hold_text(field));
        return match (begins_a_run, is_over_text) {
            (_, true) => Verdict::Header,
            (true, false) => Verdict::Data,
            (false, false) => Verdict::Doubtful,
        };
    }

    let is_known = known.is_some_and(|known| known.rows.find(row).is_some() || known.columns.find(column).is_some());
    let holds_data = |field: usize| first.cell(field).number().is_some() || begins_as_a_date(first.field(field));
    let is_like_those_below = |field: usize| {
        let pattern = without_digits(first.field(field));
        let has_digits = has_digits(first.field(field));
        lines.texts(field).any(|text| text == first.field(field) || (has_digits && without_digits(text) == pattern))
    };
    if is_known || (0..outline.width).any(holds_data) || ids.into_iter().any(is_like_those_below) {
        return Verdict::Data;
    }

    let stands_out = |field: usize| {
        let is_over_codes = lines.count() > 0 && lines.texts(field).all(has_digits);
        lines.hold_numbers(field) || (is_over_codes && !has_digits(first.field(field)))
    };
    if names_visitors(row) || (0..outline.width).any(stands_out) {
        Verdict::Header
    } else if has_digits(row) || has_digits(column) {
        Verdict::Data
    } else {
        Verdict::Doubtful
    }
}

fn count_id_headings(row: &Row, known: Option<KnownIds<'_>>) -> usize {
    let is_heading = |text: &&String| names_click_ids(text) || known.is_some_and(|known| known.is_heading(text));
    row.fields.iter().filter(is_heading).count()
}

/// Whether a line is `0,1` and so on.
fn is_numbered(row: &Row) -> bool {
    row.fields.iter().zip(0..).all(|(text, number): (_, usize)| *text == number.to_string())
}
