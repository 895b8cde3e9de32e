//! Whether two columns are clicks, when nobody has said what the file is for.

use super::click_header::{find_header, return_false_header};
use super::fields::{given_fields, heading};
use super::lines::Lines;
use super::list_fields::filled_fields;
use super::outline::Outline;
use super::words::names_click_ids;
use crate::error::Result;
use crate::options::{Layout, ReadOptions};

/// Two columns, an index before them, and the empty field after a last separator.
const MOST_FIELDS: usize = 4;
/// Two measurements whose values repeat would also repeat as a pair, among this many lines.
const FEWEST_PAIRS: usize = 200;

/// The fields of the row and the column, if the file has two columns that can be nothing but ids. The outline's
/// header is then mended to suit.
pub(crate) fn plain_clicks(outline: &mut Outline, options: &ReadOptions) -> Result<Option<[usize; 2]>> {
    if options.layout == Some(Layout::Table) || outline.width > MOST_FIELDS + options.ignore.len() {
        return Ok(None);
    }
    let mut mended = outline.clone();
    find_header(&mut mended, options, None);
    let [first, second] = filled_fields(&mended, options)?[..] else { return Ok(None) };
    let ids = match given_fields(&mended, options)?.as_deref() {
        None => [first, second],
        Some(&[row, column]) => [row, column],
        Some(_) => return Ok(None),
    };
    return_false_header(&mut mended, ids, options, None);

    let lines = Lines::of(&mended);
    let are_ids = |field: usize| {
        let is_text = lines.hold_text(field) && !lines.hold_dates(field);
        let is_headed = names_click_ids(heading(&mended, field)) && lines.hold_ids(field);
        (is_text || is_headed) && !lines.have_gaps(field)
    };
    if lines.count() == 0 || !ids.into_iter().all(are_ids) {
        return Ok(None);
    }
    *outline = mended;
    Ok(Some(ids))
}

/// A warning, if a table of two columns may be clicks.
pub(crate) fn doubt_two_columns(outline: &Outline, options: &ReadOptions) -> Result<Option<String>> {
    if outline.width > MOST_FIELDS + options.ignore.len() {
        return Ok(None);
    }
    let [row, column] = filled_fields(outline, options)?[..] else { return Ok(None) };
    let lines = Lines::of(outline);
    let is_headed = |field: usize| {
        let name = heading(outline, field);
        names_click_ids(name) || name.strip_suffix('s').is_some_and(names_click_ids)
    };
    let are_distinct_pairs =
        lines.count() >= FEWEST_PAIRS && lines.repeat(column) && lines.distinct(&[row, column]) == lines.count();
    let look_like_ids = lines.hold_ids(row) && lines.hold_ids(column);
    let may_be_clicks = match outline.header {
        None => look_like_ids && (lines.repeat(row) || lines.repeat(column) || !outline.whole),
        Some(_) if is_headed(row) && is_headed(column) => true,
        Some(_) => look_like_ids && lines.repeat(row) && (is_headed(row) || is_headed(column) || are_distinct_pairs),
    };
    Ok(may_be_clicks.then(|| {
        "the two columns were read as a table, but may be ids; if each line is a click, give --for lists, and if not, --layout table".to_owned()
    }))
}
