//! Finding the sums and the notes under a table.

use super::outline::{Outline, names_totals};
use super::traits::Document;
use crate::cells::{Cell, CellReader};
use crate::error::Result;
use crate::records::{Field, Record};

/// How notes begin, in lower case: with one of these as a whole word, or with one of the signs.
const NOTE_WORDS: [&str; 9] =
    ["source", "sources", "note", "notes", "footnote", "footnotes", "copyright", "last updated", "data source"];
const NOTE_SIGNS: [char; 4] = ['*', '†', '‡', '©'];
/// Text of this many words is a sentence, and not a label.
const SENTENCE_WORDS: usize = 5;

/// Sets the outline's lines of totals and of notes. Notes are whatever follows the last row of values, from the first
/// line that looks like one. A mere label without values is a row to fill.
pub(super) fn find_footer(document: &dyn Document, outline: &mut Outline, cells: &CellReader) -> Result<()> {
    outline.totals_line = None;
    let judge = Judge::new(outline, cells);
    let mut first_note_line = None;
    let mut last_row_line = 0;
    let mut last_label = Vec::new();
    let mut rows = 0;
    let mut rows_after_blanks = 0;
    let mut follows_blank = false;

    let mut records = document.records();
    while let Some(record) = records.next()? {
        if outline.skips(&record) {
            continue;
        }
        if record.is_empty() {
            follows_blank = true;
            continue;
        }
        // A blank line sets nothing apart in a file that has one after every row.
        let is_set_apart = follows_blank && 2 * rows_after_blanks < rows;
        if judge.has_values(&record) || (first_note_line.is_none() && !judge.begins_notes(&record, is_set_apart)) {
            first_note_line = None;
            last_row_line = record.line;
            record.field(0).spelling().clone_into(&mut last_label);
            rows += 1;
            rows_after_blanks += usize::from(follows_blank);
        } else {
            first_note_line.get_or_insert(record.line);
        }
        follows_blank = false;
    }
    outline.totals_line = names_totals(&Field::Raw(&last_label).text()).then_some(last_row_line);
    outline.first_note_line = first_note_line.filter(|_| rows > 0);
    Ok(())
}

struct Judge<'a> {
    cells: &'a CellReader,
    width: usize,
    starts_with_numbers: bool,
    /// Whether rows with values have labels that look like notes, so that the look says nothing.
    labels_look_like_notes: bool,
}

impl<'a> Judge<'a> {
    fn new(outline: &Outline, cells: &'a CellReader) -> Self {
        let numeric = &outline.body.numeric;
        let is_full = |fields: usize| fields >= outline.width;
        let mut with_values =
            outline.rows.iter().filter(|row| is_full(row.fields.len()) && !row.numbers(numeric).is_empty());
        Self {
            cells,
            width: outline.width,
            starts_with_numbers: numeric.first() == Some(&0),
            labels_look_like_notes: with_values.any(|row| looks_like_a_note(row.field(0))),
        }
    }

    fn is_number(&self, record: &Record<'_>, field: usize) -> bool {
        self.cells.read_unmarked(record.field(field)).number().is_some()
    }

    #[inline]
    fn has_values(&self, record: &Record<'_>) -> bool {
        let first = usize::from(!self.starts_with_numbers);
        record.fits(self.width) && (first..self.width).any(|field| self.is_number(record, field))
    }

    fn begins_notes(&self, record: &Record<'_>, is_set_apart: bool) -> bool {
        let filled: Vec<usize> = (0..record.len()).filter(|&field| !record.field(field).is_empty()).collect();
        let first = filled[0];
        if self.cells.read(first, record.field(first)) != Cell::Word {
            return false;
        }
        let fits = record.fits(self.width);
        let is_alone = filled.len() == 1;
        let has_numbers = filled.iter().any(|&field| self.is_number(record, field));
        if looks_like_a_note(&record.text(first)) && (is_alone || first == 0) && !(fits && self.labels_look_like_notes)
        {
            return true;
        }
        is_set_apart && !has_numbers && (is_alone || !fits)
    }
}

fn looks_like_a_note(text: &str) -> bool {
    let text = text.to_lowercase();
    let starts_with_word =
        |word: &&str| text.strip_prefix(*word).is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '.']));
    NOTE_WORDS.iter().any(starts_with_word)
        || text.starts_with(NOTE_SIGNS)
        || text.contains(": ")
        || text.split_whitespace().count() >= SENTENCE_WORDS
}
