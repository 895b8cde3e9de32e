//! Telling a row of headings that are numbers, such as years, wavelengths or ids, from a row of data.

use super::sample::{Row, has_row_labels, without_digits};
use crate::cells::{Cell, has_zero_in_front};
use crate::labels::all_distinct;
use mc_model::table::names_an_id;
use std::ops::Range;

/// Whole numbers in this range may be years.
const YEARS: Range<f64> = 1700.0..2200.0;
/// What people call a column of labels. No row has such a label.
const CORNERS: &[&str] = &[
    "name",
    "label",
    "id",
    "sample",
    "subject",
    "patient",
    "student",
    "participant",
    "user",
    "customer",
    "item",
    "product",
    "country",
    "region",
    "state",
    "city",
    "site",
    "station",
    "gene",
    "compound",
    "species",
    "year",
];
/// Fewer numbers than these are often in order, or evenly spaced, by chance. The last count is for order alone.
const FEWEST_IN_ORDER: usize = 3;
const FEWEST_EVENLY_SPACED: usize = 5;
const FEWEST_IN_ORDER_ALONE: usize = 8;
/// It takes this many rows to show a column's range.
const FEWEST_ROWS_BELOW: usize = 4;
/// A number is far from a column if it lies outside the column's range by this many times that range.
const FAR: f64 = 3.0;
/// The share of columns, or of rows, that counts as nearly all.
const NEARLY_ALL: f64 = 0.8;

/// A row with numbers in the columns that hold numbers, and the rows under it.
pub(super) struct NumericRow<'a> {
    row: &'a Row,
    below: &'a [Row],
    /// The fields that hold numbers.
    numeric: &'a [usize],
    numbers: Vec<f64>,
}

impl<'a> NumericRow<'a> {
    pub(super) fn new(row: &'a Row, below: &'a [Row], numeric: &'a [usize]) -> Self {
        Self { row, below, numeric, numbers: row.numbers(numeric) }
    }

    /// Whether there is no real doubt that it is the header.
    pub(super) fn is_header(&self) -> bool {
        self.is_distinct_years() || self.counts_from_zero() || self.is_ids_beside_a_corner() || self.is_an_axis()
    }

    /// Whether it looks enough like headings to ask the user.
    pub(super) fn may_be_headings(&self) -> bool {
        let counts_two = self.numbers == [0.0, 1.0] && self.is_whole_over_fractions();
        let stands_apart = self.lies_outside_columns(FAR) || self.has_a_heading_for_label() || counts_two;
        self.is_regular() || (self.is_full() && stands_apart)
    }

    /// Whether a row that was taken for the header has no word, and could as well be data: it holds uneven years, or
    /// it and the rows below may be whole numbers with a gap in the corner.
    pub(super) fn may_be_data(&self) -> bool {
        if self.row.cells.contains(&Cell::Word) || self.numeric.first() != Some(&0) {
            return false;
        }
        if !self.row.field(0).is_empty() {
            return self.is_years()
                && !self.numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
                && !are_evenly_spaced(&self.numbers);
        }
        let counts_as_an_index = self.numbers.first().is_some_and(|&first| first <= 1.0);
        !counts_as_an_index && !self.is_years() && self.below.iter().all(|row| are_whole(&row.numbers(self.numeric)))
    }

    /// Whether its label is a word for labels, or breaks the one pattern of all the others, and its numbers differ.
    fn has_a_heading_for_label(&self) -> bool {
        let label = self.row.field(0);
        let pattern = self.below.first().map(|row| without_digits(row.field(0))).unwrap_or_default();
        let breaks_pattern = self.below.len() >= FEWEST_ROWS_BELOW
            && self.below.iter().all(|row| row.field(0) != pattern && without_digits(row.field(0)) == pattern)
            && without_digits(label) != pattern;
        self.row.cell(0) == Cell::Word && all_distinct(&self.row.fields) && (self.has_a_corner_word() || breaks_pattern)
    }

    fn has_a_corner_word(&self) -> bool {
        CORNERS.contains(&self.row.field(0).to_lowercase().as_str()) && self.numeric.first() != Some(&0)
    }

    fn is_full(&self) -> bool {
        self.numbers.len() >= self.numeric.len().max(2)
    }

    /// Whether its numbers have an order that the rows below lack. Size alone may be that of one large row.
    pub(super) fn is_regular(&self) -> bool {
        if !self.is_full() || self.below.len() < 2 {
            return false;
        }
        let count = self.numbers.len();
        let is_uniquely_even = are_evenly_spaced(&self.numbers) && !self.most_below(are_evenly_spaced);
        let is_uniquely_ordered = are_in_order(&self.numbers) && !self.most_below(are_in_order);
        (are_in_order(&self.numbers) && self.is_whole_over_fractions())
            || (is_uniquely_even && (count >= FEWEST_EVENLY_SPACED || self.lies_outside_columns(0.0)))
            || (is_uniquely_ordered && count >= FEWEST_IN_ORDER_ALONE)
    }

    /// Whether it holds years, and no row below does.
    pub(super) fn is_years(&self) -> bool {
        let are_years = |numbers: &[f64]| !numbers.is_empty() && numbers.iter().all(|number| YEARS.contains(number));
        are_whole(&self.numbers)
            && are_years(&self.numbers)
            && !self.below.iter().any(|row| are_years(&row.numbers(self.numeric)))
    }

    pub(super) fn is_whole_over_fractions(&self) -> bool {
        let with_fractions = self.below.iter().filter(|row| !are_whole(&row.numbers(self.numeric))).count();
        self.below.len() >= FEWEST_ROWS_BELOW
            && !self.numbers.is_empty()
            && are_whole(&self.numbers)
            && with_fractions as f64 >= NEARLY_ALL * self.below.len() as f64
    }

    /// Whether it is one rising run of numbers over and over, like the months under each year.
    pub(super) fn is_a_cycle(&self) -> bool {
        let runs: Vec<&[f64]> = self.numbers.chunk_by(|a, b| a < b).collect();
        runs.len() > 1 && runs[0].len() > 1 && runs.iter().all(|run| *run == runs[0])
    }

    fn has_words(&self) -> bool {
        self.numeric.iter().any(|&field| self.row.cell(field) == Cell::Word)
    }

    fn is_distinct_years(&self) -> bool {
        let is_series = rise(&self.numbers) && self.numbers.len() > 1;
        self.is_years() && (self.has_words() || is_series) && all_distinct(&self.row.fields)
    }

    /// The 0, 1, 2 that pandas writes.
    fn counts_from_zero(&self) -> bool {
        let filled = self.row.fields.iter().filter(|field| !field.is_empty());
        self.numbers.len() >= FEWEST_IN_ORDER
            && filled.enumerate().all(|(index, field)| *field == index.to_string())
            && self.below.iter().any(|row| !are_whole(&row.numbers(self.numeric)))
    }

    fn is_ids_beside_a_corner(&self) -> bool {
        let corner = self.row.field(0);
        let has_corner = self.below.len() > 1 && has_row_labels(self.below) && names_an_id(corner);
        if has_corner && are_whole(&self.numbers) && rise(&self.numbers) {
            return true;
        }
        // Under an empty corner, one id that is plainly a name shows that the others on the two edges are ids too.
        let is_name =
            |row: &Row, field: usize| row.cell(field) == Cell::Word || has_zero_in_front(row.field(field).as_bytes());
        let labels: Vec<String> = self.below.iter().map(|row| row.field(0).to_owned()).collect();
        let are_ids = all_distinct(&labels)
            && !labels.iter().any(String::is_empty)
            && self.below.iter().all(|row| are_whole(&row.numbers(&[0])));
        let has_name =
            self.below.iter().any(|row| is_name(row, 0)) || self.numeric.iter().any(|&field| is_name(self.row, field));
        corner.is_empty() && self.row.filled() + 1 == self.row.fields.len() && are_ids && has_name
    }

    /// Whether it is a scale, such as wavelengths or doses, beside the heading of the first column.
    fn is_an_axis(&self) -> bool {
        let corner_is_word = self.row.cell(0) == Cell::Word;
        let corner_is_over_numbers = self.numeric.first() == Some(&0);
        let is_full = self.numbers.len() + usize::from(corner_is_over_numbers) == self.numeric.len();
        if !(corner_is_word && is_full && are_in_order(&self.numbers)) {
            return false;
        }
        let is_regular = are_evenly_spaced(&self.numbers) || self.is_whole_over_fractions();
        self.has_a_corner_word()
            || (corner_is_over_numbers && is_regular)
            || (self.lies_outside_columns(FAR) && (is_regular || corner_is_over_numbers))
    }

    /// Whether nearly all of its numbers lie outside their columns' ranges, by more than `margin` times the range.
    fn lies_outside_columns(&self, margin: f64) -> bool {
        let is_outside = |&&field: &&usize| {
            let mut column = self.below.iter().filter_map(|row| row.cell(field).number());
            let (Some(number), Some(first)) = (self.row.cell(field).number(), column.next()) else { return false };
            let (low, high) = column.fold((first, first), |(low, high), value| (low.min(value), high.max(value)));
            let room = margin * (high - low);
            number < low - room || number > high + room
        };
        let outside = self.numeric.iter().filter(is_outside).count();
        self.below.len() >= FEWEST_ROWS_BELOW && outside as f64 >= NEARLY_ALL * self.numbers.len() as f64
    }

    /// Whether the numbers of at least half the full rows below pass a test. With no such row, they do.
    fn most_below(&self, test: fn(&[f64]) -> bool) -> bool {
        let rows = self.below.iter().map(|row| row.numbers(self.numeric));
        let (full, partial): (Vec<_>, Vec<_>) = rows.partition(|numbers| numbers.len() == self.numeric.len());
        let judged = if full.is_empty() && partial.len() >= FEWEST_ROWS_BELOW { partial } else { full };
        2 * judged.iter().filter(|numbers| test(numbers)).count() >= judged.len()
    }
}

fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.fract() == 0.0)
}

fn rise(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b)
}

fn are_in_order(numbers: &[f64]) -> bool {
    numbers.len() >= FEWEST_IN_ORDER && (rise(numbers) || numbers.is_sorted_by(|a, b| a > b))
}

fn are_evenly_spaced(numbers: &[f64]) -> bool {
    /// Steps that were typed alike differ by rounding alone.
    const SLACK: f64 = 1e-6;
    let is_even = |three: &[f64]| (three[2] - 2.0 * three[1] + three[0]).abs() <= SLACK * (three[1] - three[0]).abs();
    are_in_order(numbers) && numbers.windows(3).all(is_even)
}
