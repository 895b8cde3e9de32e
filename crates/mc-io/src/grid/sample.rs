//! The first rows of a file, by which the rest is judged.

use crate::cells::{Cell, CellReader};
use crate::records::Record;

/// A sample of wide rows ends at this many fields for each row that was asked for, if it has this many rows.
const FIELDS_PER_ROW: usize = 20;
const FEWEST_ROWS: usize = 12;
/// No sample goes on past this many fields, which bounds its memory.
const MOST_FIELDS: usize = 4_000_000;

/// A record that is not empty, with its fields as text.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) fields: Vec<String>,
    pub(crate) cells: Vec<Cell>,
}

impl Row {
    pub(crate) fn of(record: &Record<'_>, reader: &CellReader) -> Self {
        Self {
            line: record.line,
            fields: (0..record.len()).map(|field| record.text(field).into_owned()).collect(),
            cells: (0..record.len()).map(|field| reader.read(field, record.field(field))).collect(),
        }
    }

    pub(crate) fn field(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", String::as_str)
    }

    /// How many fields are not empty.
    pub(super) fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    /// Its numbers in these fields.
    pub(super) fn numbers(&self, fields: &[usize]) -> Vec<f64> {
        fields.iter().filter_map(|&field| self.cell(field).number()).collect()
    }

    pub(crate) fn cell(&self, index: usize) -> Cell {
        self.cells.get(index).copied().unwrap_or(Cell::Gap)
    }
}

/// The first rows of a file.
#[derive(Debug)]
pub(crate) struct Sample {
    pub(crate) rows: Vec<Row>,
    /// Whether they are all of them.
    pub(crate) whole: bool,
    /// The lines before them that are no part of the data.
    pub(super) skipped: usize,
    most_rows: usize,
    fields: usize,
}

impl Sample {
    /// Enough rows to tell a file's header and layout.
    pub(crate) const USUAL_ROWS: usize = 5000;

    pub(crate) fn with_room_for(most_rows: usize) -> Self {
        Self { rows: Vec::new(), whole: true, skipped: 0, most_rows, fields: 0 }
    }

    /// How many rows of this width fill a usual sample.
    pub(crate) fn rows_of_width(width: usize) -> usize {
        (FIELDS_PER_ROW * Self::USUAL_ROWS / width.max(1) + 1).clamp(FEWEST_ROWS, Self::USUAL_ROWS)
    }

    /// Passes over the first `lines`.
    pub(crate) fn skipping(self, lines: usize) -> Self {
        Self { skipped: lines, ..self }
    }

    /// Adds the next record. Returns whether there is room for more.
    pub(crate) fn add(&mut self, record: &Record<'_>, reader: &CellReader) -> bool {
        if record.line > self.skipped && !record.is_empty() {
            self.rows.push(Row::of(record, reader));
            self.fields += record.len();
        }
        let has_enough_wide_rows = self.fields > FIELDS_PER_ROW * self.most_rows && self.rows.len() >= FEWEST_ROWS;
        self.whole = self.rows.len() < self.most_rows && !has_enough_wide_rows && self.fields <= MOST_FIELDS;
        self.whole
    }
}

/// The commonest number of fields, leaving comments aside. A tie goes to the larger.
pub(crate) fn usual_width(rows: &[Row]) -> usize {
    let is_comment = |row: &Row| row.field(0).starts_with("# ");
    let only_comments = rows.iter().all(is_comment);
    let mut widths: Vec<usize> =
        rows.iter().filter(|row| only_comments || !is_comment(row)).map(|row| row.fields.len()).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(1, |run| run[0])
}

/// Whether numbers outnumber words in a column.
pub(crate) fn mostly_numbers<'a>(rows: impl IntoIterator<Item = &'a Row>, column: usize) -> bool {
    let vote = |row: &Row| match row.cell(column) {
        Cell::Number(_) => 1,
        Cell::Word => -1,
        Cell::Gap => 0,
    };
    rows.into_iter().map(vote).sum::<i64>() > 0
}

/// Whether the first column holds words, or whole numbers that rise.
pub(super) fn has_row_labels(rows: &[Row]) -> bool {
    let has_words = rows.iter().any(|row| row.cell(0) == Cell::Word) && !mostly_numbers(rows, 0);
    let counts_up = |pair: &[Row]| match (pair[0].cell(0), pair[1].cell(0)) {
        (Cell::Number(first), Cell::Number(second)) => first.fract() == 0.0 && second.fract() == 0.0 && second > first,
        _ => false,
    };
    has_words || rows.windows(2).all(counts_up)
}

/// What labels such as `plot 1` and `plot 2` have in common.
pub(super) fn without_digits(label: &str) -> String {
    label.replace(|letter: char| letter.is_ascii_digit(), "")
}
