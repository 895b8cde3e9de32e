//! What the sampled lines show of their fields.

use super::outline::Outline;
use super::sample::{Row, mostly_numbers};
use crate::cells::Cell;
use foldhash::HashSet;
use std::ops::Range;

/// A field of ids may hold something else, such as a gap, in this percentage of the lines.
const ODD_IDS_PERCENT: usize = 5;
/// Ids repeat if at most this percentage of them are distinct.
const REPEATING_IDS_PERCENT: usize = 90;

/// The seconds from 1970 to 1990 and to 2100. No rating or count is as large as these throughout a file.
const EPOCH_SECONDS: Range<f64> = 6.3e8..4.1e9;
/// Clocks count seconds, milliseconds, microseconds or nanoseconds.
const TICKS_PER_SECOND: [f64; 4] = [1.0, 1e3, 1e6, 1e9];
/// The same years as `19900101`, and as `19900101000000`.
const DATES_IN_DIGITS: [Range<f64>; 2] = [1990e4..2100e4, 1990e10..2100e10];

/// The sampled lines that have all their fields.
pub(super) struct Lines<'a>(Vec<&'a Row>);

impl<'a> Lines<'a> {
    pub(super) fn of(outline: &'a Outline) -> Self {
        Self(outline.rows.iter().filter(|row| row.fields.len() >= outline.width).collect())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Whether no two lines say the same in this field.
    pub(super) fn all_differ(&self, field: usize) -> bool {
        self.distinct(&[field]) == self.count()
    }

    pub(super) fn hold_ids(&self, field: usize) -> bool {
        let is_id = |cell: Cell| cell == Cell::Word || cell.number().is_some_and(|number| number.fract() == 0.0);
        let odd = self.0.iter().filter(|row| !is_id(row.cell(field))).count();
        100 * odd <= ODD_IDS_PERCENT * self.0.len()
    }

    pub(super) fn hold_numbers(&self, field: usize) -> bool {
        mostly_numbers(self.0.iter().copied(), field)
    }

    /// Whether most lines have a word in this field.
    pub(super) fn hold_text(&self, field: usize) -> bool {
        self.mostly(|row| row.cell(field) == Cell::Word)
    }

    /// Whether most lines have a date in this field, such as `2024-05-01` or `1/5/24 9:30`.
    pub(super) fn hold_dates(&self, field: usize) -> bool {
        self.mostly(|row| begins_as_a_date(row.field(field)))
    }

    /// Whether most lines have a number in this field that is a clock's reading.
    pub(super) fn hold_clock_readings(&self, field: usize) -> bool {
        let is_reading = |number: f64| {
            TICKS_PER_SECOND.iter().any(|ticks| EPOCH_SECONDS.contains(&(number / ticks)))
                || DATES_IN_DIGITS.iter().any(|dates| dates.contains(&number))
        };
        self.mostly(|row| row.cell(field).number().is_some_and(is_reading))
    }

    fn mostly(&self, holds: impl Fn(&Row) -> bool) -> bool {
        2 * self.0.iter().filter(|row| holds(row)).count() > self.0.len()
    }

    /// What the lines say in this field.
    pub(super) fn texts(&self, field: usize) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(move |row| row.field(field))
    }

    pub(super) fn have_gaps(&self, field: usize) -> bool {
        self.0.iter().any(|row| row.cell(field) == Cell::Gap)
    }

    /// The number of different things that these fields say together.
    pub(super) fn distinct(&self, fields: &[usize]) -> usize {
        let said = self.0.iter().map(|row| fields.iter().map(|&field| row.field(field)).collect::<Vec<_>>());
        said.collect::<HashSet<_>>().len()
    }

    pub(super) fn repeat(&self, field: usize) -> bool {
        100 * self.distinct(&[field]) <= REPEATING_IDS_PERCENT * self.0.len()
    }
}

/// Whether text starts with a year, a month and a day in any order, with one mark between them.
pub(super) fn begins_as_a_date(text: &str) -> bool {
    let date = text.split([' ', 'T']).next().unwrap_or_default();
    ['-', '/', '.'].into_iter().any(|mark| {
        let lengths: Vec<usize> = date.split(mark).map(str::len).collect();
        let has_only_digits = date.chars().all(|letter| letter == mark || letter.is_ascii_digit());
        has_only_digits && matches!(lengths[..], [4, 1..=2, 1..=2] | [1..=2, 1..=2, 2 | 4])
    })
}
