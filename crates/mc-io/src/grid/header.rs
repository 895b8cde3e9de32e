//! Telling the lines above the data from the data, by the columns that hold numbers.

use super::numeric_headings::NumericRow;
use super::sample::{Row, has_row_labels, mostly_numbers, without_digits};
use crate::cells::{Cell, CellReader};
use crate::labels::all_distinct;
use crate::options::Separator;
use crate::records::Record;

/// Titles and headers are taken to end within this many rows, so the rows after them show what the data is like.
pub(super) const MOST_ROWS_ABOVE: usize = 10;

/// What the rows of data look like.
#[derive(Debug, Clone)]
pub(super) struct Body {
    separator: Option<Separator>,
    width: usize,
    /// The fields that hold numbers.
    pub(super) numeric: Vec<usize>,
    has_labels: bool,
    /// Whether so many rows start as comments do that these must be their labels.
    has_hash_labels: bool,
}

impl Body {
    pub(super) fn of(rows: &[Row], width: usize, separator: Option<Separator>) -> Self {
        let body = &rows[(rows.len() / 2).min(MOST_ROWS_ABOVE)..];
        let numeric: Vec<usize> = (0..width).filter(|&column| mostly_numbers(body, column)).collect();
        let with_numbers: Vec<&Row> = rows.iter().filter(|row| !row.numbers(&numeric).is_empty()).collect();
        let with_hashes = with_numbers.iter().filter(|row| row.field(0).starts_with("# ")).count();
        let has_hash_labels = 2 * with_hashes > with_numbers.len();
        Self { separator, width, numeric, has_labels: has_row_labels(body), has_hash_labels }
    }

    /// Whether a record that starts as a comment does is a row all the same. Labels such as `#3` start so, and so
    /// does the gap `#N/A`.
    #[cold]
    pub(super) fn is_row_despite_its_start(&self, record: &Record<'_>, width: usize) -> bool {
        let is_spaced = self.separator == Some(Separator::Spaces);
        if !record.fits(width) || (is_spaced && record.text(0) == "#") {
            return false;
        }
        if !record.starts_with("# ") {
            return true;
        }
        let is_number = |&field: &usize| CellReader::default().read_unmarked(record.field(field)).number().is_some();
        let has_numbers = self.numeric.iter().any(is_number);
        let is_numbered = record.text(0).trim_start_matches(['#', ' ']).parse::<u64>().is_ok();
        if self.separator.is_none() {
            return has_numbers || is_numbered;
        }
        // People comment a row out by putting `# ` before it.
        self.numeric.first() != Some(&0) && (is_numbered || (has_numbers && self.has_hash_labels))
    }

    fn has_numbers(&self, row: &Row) -> bool {
        !row.numbers(&self.numeric).is_empty()
    }

    /// How many words the row has in the columns that hold numbers.
    fn words(&self, row: &Row) -> usize {
        self.numeric.iter().filter(|&&column| row.cell(column) == Cell::Word).count()
    }

    pub(super) fn is_all_words(&self, row: &Row) -> bool {
        row.fields.len() + 1 >= self.width
            && self.words(row) >= self.numeric.len().div_ceil(2).max(1)
            && !self.has_numbers(row)
    }

    /// Whether a row holds names, units or descriptions. One word alone may be a slip.
    fn is_more_words(&self, row: &Row) -> bool {
        self.numeric.len() > 1 && self.is_all_words(row)
    }

    /// A word of a labelled row that was taken for units, if all its words may as well mark gaps.
    pub(super) fn mark_for_gaps_in<'a>(&self, row: &'a Row) -> Option<&'a str> {
        let is_mark = |word: &str| {
            let letters: String = word.to_lowercase().chars().filter(|letter| letter.is_alphabetic()).collect();
            word != "%" && ["", "nd", "na", "x", "missing", "absent", "unknown"].contains(&letters.as_str())
        };
        let words = self.numeric.iter().filter(|&&field| row.cell(field) == Cell::Word).map(|&field| row.field(field));
        let words: Vec<&str> = words.collect();
        (!row.field(0).is_empty() && words.iter().all(|word| is_mark(word))).then_some(*words.first()?)
    }

    /// Whether a row names groups of columns, so that it repeats headings or leaves some out.
    pub(super) fn names_groups(&self, row: &Row) -> bool {
        let headings: Vec<String> = self.numeric.iter().map(|&field| row.field(field).to_owned()).collect();
        !all_distinct(&headings) || !self.names_each_column(row)
    }

    /// Whether a row has a heading over each column of numbers. The first, which may be an index, needs none.
    pub(super) fn names_each_column(&self, row: &Row) -> bool {
        let lacks_corner = row.fields.len() + 1 == self.width;
        let shift = usize::from(lacks_corner && self.has_labels);
        self.numeric.iter().all(|&field| field == 0 || !row.field(field - shift).is_empty())
    }

    /// Whether the first of `rows` is still part of the header that begins with `top`.
    pub(super) fn is_more_header(&self, top: &Row, rows: &[Row]) -> bool {
        let [row, below @ ..] = rows else { return false };
        let is_years_in_groups = self.names_groups(top) && NumericRow::new(row, below, &self.numeric).is_years();
        !below.is_empty() && (self.is_more_words(row) || is_years_in_groups)
    }

    /// Whether a row under several rows of headings holds only the name of the index, as pandas writes it.
    pub(super) fn names_the_index(&self, top: &Row, row: &Row) -> bool {
        self.names_groups(top) && row.filled() == 1 && row.cell(0) == Cell::Word
    }

    /// Whether the first of `rows`, which were taken for data, may be a row of headings. `header` is above them.
    pub(super) fn may_be_headings(&self, header: Option<&Row>, rows: &[Row]) -> bool {
        let [row, below @ ..] = rows else { return false };
        let numeric = NumericRow::new(row, below, &self.numeric);
        match header {
            None => numeric.may_be_headings(),
            Some(header) if self.names_groups(header) => {
                numeric.may_be_headings() || numeric.is_whole_over_fractions() || numeric.is_a_cycle()
            }
            Some(_) => numeric.is_regular(),
        }
    }

    /// Whether a header of numbers may be data after all.
    pub(super) fn may_be_data(&self, header: &Row, rows: &[Row]) -> bool {
        NumericRow::new(header, rows, &self.numeric).may_be_data()
    }

    /// Whether the first of `rows` is plainly data.
    pub(super) fn is_data(&self, rows: &[Row]) -> bool {
        let [row, below @ ..] = rows else { return true };
        let numeric = NumericRow::new(row, below, &self.numeric);
        self.has_numbers(row) && !self.is_header(row, below) && !numeric.is_years() && !numeric.may_be_headings()
    }

    pub(super) fn is_title(&self, row: &Row, next: &Row) -> bool {
        let words = row.cells.iter().filter(|&&cell| cell == Cell::Word).count();
        if words == 0 {
            return false;
        }
        let fits = row.fields.len() == self.width;
        let set_apart = next.line > row.line + 1 || row.field(0).starts_with(['#', '%']);
        let is_empty_row = fits && are_labelled_alike(row, next);
        let alone = row.filled() == 1 && row.cell(0) == Cell::Word && self.width > 1 && !is_empty_row;
        let above_header = self.is_all_words(next) && (!fits || set_apart || row.filled() < next.filled());
        let short_header = row.fields.len() + 1 == self.width && self.has_labels;
        let sentence = self.separator == Some(Separator::Spaces) && !short_header && 2 * words >= row.fields.len();
        alone || above_header || (!fits && (set_apart || sentence))
    }

    pub(super) fn is_header(&self, row: &Row, below: &[Row]) -> bool {
        if self.numeric.is_empty() {
            return row.cells.iter().all(|&cell| cell == Cell::Word);
        }
        if !self.has_numbers(row) {
            return self.words(row) > 0;
        }
        let numeric = NumericRow::new(row, below, &self.numeric);
        let is_years_over_words = numeric.is_years() && below.first().is_some_and(|next| self.is_more_words(next));
        self.words(row) > row.numbers(&self.numeric).len() || numeric.is_header() || is_years_over_words
    }
}

/// Whether two rows' labels differ only in their numbers, as `plot 1` and `plot 2` do.
fn are_labelled_alike(first: &Row, second: &Row) -> bool {
    first.field(0) != second.field(0) && without_digits(first.field(0)) == without_digits(second.field(0))
}
