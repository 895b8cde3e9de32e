//! Telling a table's columns of numbers from those that are passed through.

use super::cells::{Cell, CellReader, Marks, complaint, units_of};
use super::records::text_of;

/// Headings of columns whose numbers are names or times, not measurements.
const ID_WORDS: [&str; 19] = [
    "id",
    "ids",
    "#",
    "no",
    "nr",
    "index",
    "idx",
    "key",
    "row",
    "rowid",
    "rowname",
    "rownames",
    "unnamed",
    "zip",
    "zipcode",
    "postcode",
    "date",
    "datetime",
    "timestamp",
];

/// The words of a heading, in lower case: `userId` and `User ID` give the same.
pub(crate) fn words_of(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, previous) in heading.chars().zip([' '].into_iter().chain(heading.chars())) {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    spaced
        .split(|letter: char| !letter.is_alphabetic() && letter != '#')
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

pub(super) fn names_an_id(heading: &str) -> bool {
    match &words_of(heading)[..] {
        [] => heading.is_empty(),
        // NO2 is a gas.
        [word] if heading.contains(|letter: char| letter.is_ascii_digit()) => word == "unnamed",
        [word] => ID_WORDS.contains(&word.as_str()) || ["userid", "itemid", "movieid"].contains(&word.as_str()),
        [.., last] => ["id", "date", "timestamp"].contains(&last.as_str()),
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Numbers,
    /// Text, dates or ids.
    Passed,
}

/// What has been seen of one column.
#[derive(Debug, Clone, Default)]
pub(super) struct Survey {
    gaps: usize,
    pub(super) numbers: usize,
    words: usize,
    /// The first few distinct words.
    vocabulary: Vec<String>,
    /// The first word or infinity, with its line.
    stray: Option<(usize, String, Cell)>,
    fractional: bool,
    /// Whether some number has a zero in front, as codes do.
    padded: bool,
    /// Whether some number is not above the one before it.
    unordered: bool,
    last: f64,
    pub(super) marks: Marks,
    /// What stands before and after the first number.
    pub(super) units: (String, String),
}

impl Survey {
    pub(super) fn note(&mut self, raw: &[u8], reader: &CellReader, line: usize, field: usize) {
        let cell = reader.read(raw);
        match cell {
            Cell::Gap => self.gaps += 1,
            Cell::Number(number) if number.is_finite() => {
                if self.numbers == 0 {
                    let text = text_of(raw);
                    self.units = (units_of(&text).0.to_owned(), units_of(&text).1.to_owned());
                }
                self.unordered |= self.numbers > 0 && number <= self.last;
                (self.numbers, self.last) = (self.numbers + 1, number);
                self.fractional = self.fractional || number.fract() != 0.0;
                self.padded |=
                    matches!(raw.trim_ascii(), [b'0', b'0'..=b'9', _, ..] | [b'"', b'0', b'0'..=b'9', _, _, ..]);
                self.marks.note(raw, (line, field));
            }
            _ => {
                self.words += 1;
                if self.vocabulary.len() < 3 && !self.vocabulary.iter().any(|word| *word == text_of(raw)) {
                    self.vocabulary.push(text_of(raw).into_owned());
                }
                self.stray.get_or_insert_with(|| (line, text_of(raw).into_owned(), cell));
            }
        }
    }

    /// The column's role, or the line of a cell that does not belong in it and what to tell the user.
    pub(super) fn role(&self, heading: Option<&str>, first: bool) -> Result<Role, (usize, String)> {
        let whole = self.numbers > 0 && !self.fractional;
        // A heading such as "NO", or none at all, is only a hint: the column must look the part too.
        let plain = |heading: &str| {
            words_of(heading).len() > 1
                || !matches!(heading.to_lowercase().as_str(), "" | "no" | "index" | "row" | "key")
        };
        let named = heading.is_some_and(|heading| {
            names_an_id(heading) && (plain(heading) || (self.gaps == 0 && (first || !self.unordered)))
        });
        if whole && (named || self.padded) {
            return Ok(Role::Passed);
        }
        let Some((line, text, cell)) = &self.stray else { return Ok(Role::Numbers) };
        // A few numbers among varied words are names, like the film 1984. One word repeated is a mark for gaps.
        let varied = self.words > self.numbers && (self.vocabulary.len() > 2 || self.numbers < 2);
        match (self.numbers == 0 || varied) && *cell == Cell::Word {
            true => Ok(Role::Passed),
            false => Err((*line, complaint(text, *cell, true))),
        }
    }
}
