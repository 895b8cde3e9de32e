//! Finding the sums and the notes under a table.

use super::notes::{begins_summary, continues_summary, is_a_phrase, is_plainly_a_note};
use super::outline::Outline;
use super::traits::Document;
use crate::cells::{Cell, CellReader};
use crate::error::Result;
use crate::records::Record;

/// In a table with this many columns of numbers, a line with only one may be a note with a year in it.
const FEWEST_TO_MISS: usize = 3;

/// The lines after the last row of data so far.
#[derive(Default)]
struct Footer {
    totals_line: Option<usize>,
    first_note_line: Option<usize>,
    /// Whether that first note may be a row.
    is_in_doubt: bool,
}

/// What a line under some rows of data looks like.
#[derive(PartialEq)]
enum Look {
    /// A row, whatever came before it.
    Values,
    /// A row with little or nothing in it, unless notes have begun.
    Sparse,
    Note,
    DoubtfulNote,
}

/// Sets the outline's lines of totals and of notes. Both run to the end: a later row of values makes rows of them.
pub(super) fn find_footer(document: &dyn Document, outline: &mut Outline, cells: &CellReader) -> Result<()> {
    outline.totals_line = None;
    let judge = Judge::new(outline, cells);
    let mut footer = Footer::default();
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
        let label = record.text(0);
        let is_summary = if footer.totals_line.is_some() { continues_summary(&label) } else { begins_summary(&label) };
        // A blank line sets nothing apart in a file that has them all through.
        let is_set_apart = follows_blank && 2 * rows_after_blanks < rows;
        let has_begun = footer.totals_line.is_some() || footer.first_note_line.is_some();
        match judge.look(&record, is_set_apart || footer.first_note_line.is_some()) {
            _ if is_summary && rows > 0 && footer.first_note_line.is_none() => {
                footer.totals_line.get_or_insert(record.line);
            }
            look if look == Look::Values || rows == 0 || (look == Look::Sparse && !has_begun) => {
                footer = Footer::default();
                rows += 1;
                rows_after_blanks += usize::from(follows_blank);
            }
            look if footer.first_note_line.is_none() => {
                footer.first_note_line = Some(record.line);
                footer.is_in_doubt = look != Look::Note;
            }
            _ => {}
        }
        follows_blank = false;
    }
    outline.totals_line = footer.totals_line;
    outline.first_note_line = footer.first_note_line;
    if let Some(line) = footer.first_note_line.filter(|_| footer.is_in_doubt) {
        outline.warnings.push(format!(
            "line {line} was taken for the start of notes, which are not filled; if it is a row, write NA in one of its gaps"
        ));
    }
    Ok(())
}

struct Judge<'a> {
    cells: &'a CellReader,
    width: usize,
    /// The first field that may hold a value, and how many fields hold numbers.
    first_value: usize,
    numeric_fields: usize,
    /// Whether rows with values have labels that look like notes, or like phrases, so that the look says nothing.
    labels_are_like_notes: bool,
    labels_are_phrases: bool,
}

impl<'a> Judge<'a> {
    fn new(outline: &Outline, cells: &'a CellReader) -> Self {
        let numeric = &outline.body.numeric;
        let fewest = numeric.len().min(2);
        let with_values = outline.rows.iter().filter(|row| row.fields.len() >= outline.width);
        let labels: Vec<&str> =
            with_values.filter(|row| row.numbers(numeric).len() >= fewest).map(|row| row.field(0)).collect();
        Self {
            cells,
            width: outline.width,
            first_value: usize::from(numeric.first() != Some(&0)),
            numeric_fields: numeric.len(),
            labels_are_like_notes: labels.iter().any(|label| is_plainly_a_note(label)),
            labels_are_phrases: labels.iter().any(|label| is_a_phrase(label)),
        }
    }

    #[inline]
    fn look(&self, record: &Record<'_>, is_set_apart: bool) -> Look {
        let is_number = |&field: &usize| self.cells.read_unmarked(record.field(field)).number().is_some();
        let numbers = (self.first_value..record.len()).filter(is_number).take(2).count();
        if numbers == 2 && record.fits(self.width) {
            Look::Values
        } else {
            self.look_closely(record, numbers, is_set_apart)
        }
    }

    fn look_closely(&self, record: &Record<'_>, numbers: usize, is_set_apart: bool) -> Look {
        let filled: Vec<usize> = (0..record.len()).filter(|&field| !record.field(field).is_empty()).collect();
        let cell = |field: usize| self.cells.read(field, record.field(field));
        let fits = record.fits(self.width);
        let marks_gaps = filled.iter().any(|&field| cell(field) == Cell::Gap);
        if fits && (marks_gaps || (numbers > 0 && cell(filled[0]) != Cell::Word)) {
            return Look::Values;
        }

        let text = record.text(filled[0]);
        if is_plainly_a_note(&text) && !(fits && self.labels_are_like_notes) {
            // One word, such as `*HLA`, may be a name.
            return if text.contains([' ', ':']) || !fits { Look::Note } else { Look::DoubtfulNote };
        }
        if numbers > 0 {
            let may_be_a_note = fits && is_set_apart && self.numeric_fields >= FEWEST_TO_MISS && filled.len() == 2;
            // A line that was cut short must stay a row, so that it is refused.
            let is_a_sentence = !fits && is_a_phrase(&text) && !self.labels_are_phrases;
            return if may_be_a_note || is_a_sentence { Look::DoubtfulNote } else { Look::Values };
        }
        let is_alone = filled.len() == 1;
        let is_unlike_labels = is_a_phrase(&text) && !self.labels_are_phrases;
        if fits {
            match (is_alone, is_set_apart, is_unlike_labels) {
                (_, true, true) => Look::Note,
                (true, true, false) | (true, false, true) => Look::DoubtfulNote,
                _ => Look::Sparse,
            }
        } else if is_set_apart || filled.iter().any(|&field| is_a_phrase(&record.text(field))) {
            Look::Note
        } else {
            Look::Sparse
        }
    }
}
