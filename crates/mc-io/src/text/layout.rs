//! Telling a list of entries from a table, by their look.

use super::Outline;
use super::cells::Cell;
use super::columns::words_of;
use super::separator::mostly_numbers;
use crate::Layout;
use foldhash::HashSet;

const ROW_WORDS: [&str; 10] = ["row", "rows", "i", "user", "userid", "uid", "customer", "reviewer", "person", "member"];
const COLUMN_WORDS: [&str; 12] =
    ["column", "columns", "col", "j", "item", "itemid", "iid", "movie", "movieid", "product", "film", "book"];

const VALUE_WORDS: [&str; 4] = ["value", "rating", "score", "stars"];

fn among(heading: &str, known: &[&str]) -> bool {
    words_of(heading).iter().any(|word| known.contains(&word.as_str()))
}

/// Whether two headings plainly name a row's id and a column's.
pub(crate) fn names_a_pair(first: &str, second: &str) -> bool {
    (among(first, &ROW_WORDS) || among(first, &["id"])) && (among(second, &COLUMN_WORDS) || among(second, &["id"]))
}

/// The fields of the row, the column and the value, then the others. They are in the file's order, unless the
/// headings name all three and put the value elsewhere than third.
pub(crate) fn entry_fields(outline: &Outline, ignored: &[usize]) -> Vec<usize> {
    let fields = used_fields(outline, ignored, 3);
    let named = |known: &[&str]| {
        fields.iter().copied().find(|&field| outline.heading(field).is_some_and(|heading| among(heading, known)))
    };
    match (named(&ROW_WORDS), named(&COLUMN_WORDS), named(&VALUE_WORDS)) {
        (Some(row), Some(column), Some(value))
            if row != column && row != value && column != value && fields[2] != value =>
        {
            [row, column, value]
                .into_iter()
                .chain(fields.iter().copied().filter(|field| ![row, column, value].contains(field)))
                .collect()
        }
        _ => fields,
    }
}

/// The fields that hold ids and values: those that are not `ignored`, nor the unnamed index that pandas and R add,
/// nor an empty column that only spaces the others.
pub(crate) fn used_fields(outline: &Outline, ignored: &[usize], needed: usize) -> Vec<usize> {
    let index = outline.width > needed
        && outline.heading(0).is_some_and(|heading| heading.is_empty() || heading.starts_with("Unnamed"));
    let is_spacer =
        |field: usize| outline.heading(field) == Some("") && outline.rows.iter().all(|row| row.field(field).is_empty());
    (usize::from(index)..outline.width).filter(|&field| !ignored.contains(&field) && !is_spacer(field)).collect()
}

pub(crate) fn guess(outline: &Outline, ignored: &[usize]) -> Layout {
    if looks_like_entries(outline, &entry_fields(outline, ignored)) { Layout::Triplets } else { Layout::Table }
}

fn looks_like_entries(outline: &Outline, fields: &[usize]) -> bool {
    let &[first, second, value, ..] = fields else { return false };
    if outline.header.as_ref().is_some_and(|header| names_a_pair(header.field(first), header.field(second))) {
        return true;
    }
    let rows: Vec<_> = outline.rows.iter().filter(|row| row.fields.len() >= outline.width).collect();
    let mostly = |holds: &dyn Fn(Cell) -> bool, field: usize| {
        20 * rows.iter().filter(|row| !holds(row.cell(field))).count() <= rows.len()
    };
    let is_id = |cell: Cell| matches!(cell, Cell::Number(number) if number.fract() == 0.0) || cell == Cell::Word;
    if fields.len() > 8
        || !mostly(&is_id, first)
        || !mostly(&is_id, second)
        || !mostly_numbers(rows.iter().copied(), value)
    {
        return false;
    }

    let distinct = |of: &[usize]| {
        rows.iter()
            .map(|row| of.iter().map(|&field| row.field(field)).collect::<Vec<_>>())
            .collect::<HashSet<_>>()
            .len()
    };
    let pairs_differ = 4 * distinct(&[first, second]) >= 3 * rows.len();
    let ids_repeat = [first, second].map(|field| 10 * distinct(&[field]) <= 9 * rows.len());
    let has_gaps = fields[..3].iter().any(|&field| rows.iter().any(|row| row.cell(field) == Cell::Gap));
    let more_gaps = fields[3..].iter().any(|&field| {
        mostly_numbers(rows.iter().copied(), field) && rows.iter().any(|row| row.cell(field) == Cell::Gap)
    });
    let bare = outline.header.is_none() && fields.len() <= 4 && !has_gaps;
    match ids_repeat {
        _ if more_gaps => false,
        _ if bare && fields.len() == 3 => true,
        [true, true] => pairs_differ,
        // The first lines of a sorted file may all have one id.
        [true, false] => pairs_differ && fields.len() <= 4 && !has_gaps,
        [false, _] => !outline.whole && !has_gaps && (bare || fields.len() == 3),
    }
}
