//! Telling a list of entries from a table, by their look.

use super::outline::Outline;
use super::sample::{Row, mostly_numbers};
use crate::cells::Cell;
use crate::options::Layout;
use foldhash::HashSet;
use mc_model::table::words_of;

const ROW_WORDS: [&str; 10] = ["row", "rows", "i", "user", "userid", "uid", "customer", "reviewer", "person", "member"];
const COLUMN_WORDS: [&str; 12] =
    ["column", "columns", "col", "j", "item", "itemid", "iid", "movie", "movieid", "product", "film", "book"];
const VALUE_WORDS: [&str; 4] = ["value", "rating", "score", "stars"];

/// Without headings that say so, lines with more fields than this are not entries.
const MOST_FIELDS: usize = 8;
/// Two ids, a value and a time.
const USUAL_FIELDS: usize = 4;
/// A field of ids may hold something else, such as a gap, in this percentage of the lines.
const ODD_IDS_PERCENT: usize = 5;
/// Entries seldom give a pair twice, so at least this percentage of their pairs are distinct.
const DISTINCT_PAIRS_PERCENT: usize = 75;
/// Ids repeat if at most this percentage of them are distinct.
const REPEATING_IDS_PERCENT: usize = 90;

fn among(heading: &str, known: &[&str]) -> bool {
    words_of(heading).iter().any(|word| known.contains(&word.as_str()))
}

/// Whether two headings plainly name a row's id and a column's.
pub(crate) fn names_a_pair(first: &str, second: &str) -> bool {
    (among(first, &ROW_WORDS) || among(first, &["id"])) && (among(second, &COLUMN_WORDS) || among(second, &["id"]))
}

/// The fields of the row, the column and the value, then the others. They are in the file's order, unless the
/// headings name all three and put the value elsewhere than third.
pub(super) fn entry_fields(outline: &Outline, ignored: &[usize]) -> Vec<usize> {
    let fields = used_fields(outline, ignored, 3);
    let named = |known: &[&str]| {
        fields.iter().copied().find(|&field| outline.heading(field).is_some_and(|heading| among(heading, known)))
    };
    let (Some(row), Some(column), Some(value)) = (named(&ROW_WORDS), named(&COLUMN_WORDS), named(&VALUE_WORDS)) else {
        return fields;
    };
    if row == column || row == value || column == value || fields[2] == value {
        return fields;
    }
    let chosen = [row, column, value];
    chosen.into_iter().chain(fields.into_iter().filter(|field| !chosen.contains(field))).collect()
}

/// The fields that hold ids and values: those that are not `ignored`, nor the unnamed index that pandas and R add,
/// nor an empty column that only spaces the others.
pub(crate) fn used_fields(outline: &Outline, ignored: &[usize], needed: usize) -> Vec<usize> {
    let has_index = outline.width > needed
        && outline.heading(0).is_some_and(|heading| heading.is_empty() || heading.starts_with("Unnamed"));
    let is_spacer =
        |field: usize| outline.heading(field) == Some("") && outline.rows.iter().all(|row| row.field(field).is_empty());
    (usize::from(has_index)..outline.width).filter(|&field| !ignored.contains(&field) && !is_spacer(field)).collect()
}

pub(crate) fn guess_layout(outline: &Outline, ignored: &[usize]) -> Layout {
    if looks_like_entries(outline, &entry_fields(outline, ignored)) { Layout::Triplets } else { Layout::Table }
}

fn looks_like_entries(outline: &Outline, fields: &[usize]) -> bool {
    let &[first, second, value, ref others @ ..] = fields else { return false };
    if outline.header.as_ref().is_some_and(|header| names_a_pair(header.field(first), header.field(second))) {
        return true;
    }
    let lines = Lines(outline.rows.iter().filter(|row| row.fields.len() >= outline.width).collect());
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
    let pairs_differ = 100 * lines.distinct(&[first, second]) >= DISTINCT_PAIRS_PERCENT * lines.0.len();
    match (lines.repeat(first), lines.repeat(second)) {
        (true, true) => pairs_differ,
        // The first lines of a sorted file may all have one id.
        (true, false) => pairs_differ && is_short_and_full,
        (false, _) => !outline.whole && !has_gaps && (is_bare || others.is_empty()),
    }
}

/// The sampled lines that have all their fields.
struct Lines<'a>(Vec<&'a Row>);

impl Lines<'_> {
    fn hold_ids(&self, field: usize) -> bool {
        let is_id = |cell: Cell| cell == Cell::Word || cell.number().is_some_and(|number| number.fract() == 0.0);
        let odd = self.0.iter().filter(|row| !is_id(row.cell(field))).count();
        100 * odd <= ODD_IDS_PERCENT * self.0.len()
    }

    fn hold_numbers(&self, field: usize) -> bool {
        mostly_numbers(self.0.iter().copied(), field)
    }

    fn have_gaps(&self, field: usize) -> bool {
        self.0.iter().any(|row| row.cell(field) == Cell::Gap)
    }

    /// The number of different things that these fields say together.
    fn distinct(&self, fields: &[usize]) -> usize {
        let said = self.0.iter().map(|row| fields.iter().map(|&field| row.field(field)).collect::<Vec<_>>());
        said.collect::<HashSet<_>>().len()
    }

    fn repeat(&self, field: usize) -> bool {
        100 * self.distinct(&[field]) <= REPEATING_IDS_PERCENT * self.0.len()
    }
}
