//! Places in a sheet, and their names.

use std::fmt::{self, Display};
use std::ops::Range;

/// The size of a sheet.
pub(super) const MOST_ROWS: usize = 1 << 20;
pub(super) const MOST_COLUMNS: usize = 1 << 14;

const LETTERS: usize = 26;

/// A cell's place, from 0. Places are ordered as a sheet lists them: row by row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub(super) row: usize,
    pub(super) column: usize,
}

impl Place {
    /// Reads a name like `B7`, or gives `None` if no cell has that name.
    pub(super) fn named(name: &str) -> Option<Self> {
        let digits = name.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
        let mut column: usize = 0;
        for letter in name[..name.len() - digits.len()].bytes() {
            let digit = usize::from(letter.to_ascii_uppercase() - b'A') + 1;
            column = column.saturating_mul(LETTERS).saturating_add(digit);
        }
        let row: usize = digits.parse().ok()?;
        let exists = (1..=MOST_ROWS).contains(&row) && (1..=MOST_COLUMNS).contains(&column);
        exists.then(|| Self { row: row - 1, column: column - 1 })
    }

    /// The row and the column as calamine gives them.
    pub(super) fn of_pair((row, column): (u32, u32)) -> Self {
        Self { row: row as usize, column: column as usize }
    }

    pub(super) fn pair(self) -> (u32, u32) {
        (self.row as u32, self.column as u32)
    }
}

impl Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = String::new();
        let mut rest = self.column + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % LETTERS) as u8));
            rest = (rest - 1) / LETTERS;
        }
        write!(formatter, "{letters}{}", self.row + 1)
    }
}

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Area {
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

impl Area {
    /// Reads a name like `B7:D9` or `B7`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.replace('$', "");
        let (first, last) = name.split_once(':').unwrap_or((&name, &name));
        let (first, last) = (Place::named(first)?, Place::named(last)?);
        let between = |one: usize, other: usize| one.min(other)..one.max(other) + 1;
        Some(Self { rows: between(first.row, last.row), columns: between(first.column, last.column) })
    }

    /// The cell at the top left.
    pub(super) fn first(&self) -> Place {
        Place { row: self.rows.start, column: self.columns.start }
    }

    /// The number of cells.
    pub(super) fn size(&self) -> u64 {
        self.rows.len() as u64 * self.columns.len() as u64
    }

    /// Every cell that is also in `bounds`, row by row.
    pub(super) fn places_within(&self, bounds: &Self) -> impl Iterator<Item = Place> + use<> {
        let Self { rows, columns } = self.within(bounds);
        rows.flat_map(move |row| columns.clone().map(move |column| Place { row, column }))
    }

    /// The part that is also in `bounds`.
    pub(super) fn within(&self, bounds: &Self) -> Self {
        let shared = |one: &Range<usize>, other: &Range<usize>| one.start.max(other.start)..one.end.min(other.end);
        let part = Self { rows: shared(&self.rows, &bounds.rows), columns: shared(&self.columns, &bounds.columns) };
        if part.size() > 0 { part } else { Self { rows: 0..0, columns: 0..0 } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_and_written() {
        for (name, row, column) in [("A1", 0, 0), ("Z9", 8, 25), ("AA10", 9, 26), ("XFD1048576", 1_048_575, 16_383)] {
            assert_eq!(Place::named(name), Some(Place { row, column }));
            assert_eq!(Place { row, column }.to_string(), name);
        }
    }

    #[test]
    fn a_name_outside_the_sheet_is_no_place() {
        for name in ["", "A", "7", "A0", "XFE1", "A1048577", "é1", "AAAAAAAAAAAAAAAAAAAAAAAAAA1"] {
            assert_eq!(Place::named(name), None, "{name}");
        }
    }

    #[test]
    fn an_area_may_be_named_from_any_corner() {
        assert_eq!(Area::named("$D$9:b7"), Some(Area { rows: 6..9, columns: 1..4 }));
    }
}
