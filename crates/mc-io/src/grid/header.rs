//! Telling the lines above the data from the data, by the columns that hold numbers.

use super::sample::{Row, has_row_labels, mostly_numbers};
use crate::cells::Cell;
use crate::labels::all_distinct;
use crate::options::Separator;
use mc_model::table::names_an_id;
use std::ops::Range;

/// Titles and headers are taken to end within this many rows, so the rows after them show what the data is like.
const MOST_ROWS_ABOVE: usize = 10;
/// Whole numbers in this range may be years.
const YEARS: Range<f64> = 1700.0..2200.0;

/// What the rows of data look like.
pub(super) struct Body {
    separator: Option<Separator>,
    width: usize,
    /// The fields that hold numbers.
    numeric: Vec<usize>,
    has_labels: bool,
}

impl Body {
    pub(super) fn of(rows: &[Row], width: usize, separator: Option<Separator>) -> Self {
        let body = &rows[(rows.len() / 2).min(MOST_ROWS_ABOVE)..];
        let numeric = (0..width).filter(|&column| mostly_numbers(body, column)).collect();
        Self { separator, width, numeric, has_labels: has_row_labels(body) }
    }

    /// The row's numbers, in the columns that hold numbers.
    fn numbers(&self, row: &Row) -> Vec<f64> {
        self.numeric.iter().filter_map(|&column| row.cell(column).number()).collect()
    }

    /// How many words the row has in those columns.
    fn words(&self, row: &Row) -> usize {
        self.numeric.iter().filter(|&&column| row.cell(column) == Cell::Word).count()
    }

    fn is_all_words(&self, row: &Row) -> bool {
        row.fields.len() + 1 >= self.width
            && self.words(row) >= self.numeric.len().div_ceil(2).max(1)
            && self.numbers(row).is_empty()
    }

    /// Whether a row under the header holds units or descriptions. One word alone may be a slip.
    pub(super) fn is_more_header(&self, row: &Row) -> bool {
        self.numeric.len() > 1 && self.is_all_words(row)
    }

    pub(super) fn is_title(&self, row: &Row, next: &Row) -> bool {
        let filled = |row: &Row| row.fields.iter().filter(|field| !field.is_empty()).count();
        let words = row.cells.iter().filter(|&&cell| cell == Cell::Word).count();
        if words == 0 {
            return false;
        }
        let fits = row.fields.len() == self.width;
        let set_apart = next.line > row.line + 1 || row.field(0).starts_with(['#', '%']);
        let alone = filled(row) == 1 && row.cell(0) == Cell::Word && self.width > 1;
        let above_header = self.is_all_words(next) && (!fits || set_apart || filled(row) < filled(next));
        let short_header = row.fields.len() + 1 == self.width && self.has_labels;
        let sentence = self.separator == Some(Separator::Spaces) && !short_header && 2 * words >= row.fields.len();
        alone || above_header || (!fits && (set_apart || sentence))
    }

    pub(super) fn is_header(&self, row: &Row, below: &[Row]) -> bool {
        if self.numeric.is_empty() {
            return row.cells.iter().all(|&cell| cell == Cell::Word);
        }
        let numbers = self.numbers(row);
        if numbers.is_empty() {
            return self.words(row) > 0;
        }
        // Headings may be numbers: years, wavelengths, item ids, or the 0, 1, 2 that pandas writes.
        self.words(row) > numbers.len()
            || self.is_years(row, below)
            || self.counts_from_zero(row, below)
            || self.is_ids_beside_a_corner(row, below)
    }

    fn is_years(&self, row: &Row, below: &[Row]) -> bool {
        let are_years = |numbers: &[f64]| !numbers.is_empty() && numbers.iter().all(|number| YEARS.contains(number));
        let numbers = self.numbers(row);
        let is_series = rise(&numbers) && numbers.len() > 1;
        are_whole(&numbers)
            && are_years(&numbers)
            && (self.words(row) > 0 || is_series)
            && all_distinct(&row.fields)
            && !below.iter().any(|row| are_years(&self.numbers(row)))
    }

    fn counts_from_zero(&self, row: &Row, below: &[Row]) -> bool {
        let filled = row.fields.iter().filter(|field| !field.is_empty());
        self.numbers(row).len() > 2
            && filled.enumerate().all(|(index, field)| *field == index.to_string())
            && below.iter().any(|row| !are_whole(&self.numbers(row)))
    }

    fn is_ids_beside_a_corner(&self, row: &Row, below: &[Row]) -> bool {
        let numbers = self.numbers(row);
        let has_corner = below.len() > 1 && has_row_labels(below) && names_an_id(row.field(0));
        has_corner && are_whole(&numbers) && rise(&numbers)
    }
}

fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.fract() == 0.0)
}

fn rise(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b)
}
