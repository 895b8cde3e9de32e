//! Telling a column's kind from its cells.

use super::headings::{is_weak_hint, names_a_time, names_an_id};
use super::schema::ColumnKind;
use crate::levels::Levels;
use std::collections::HashSet;

/// A column with more distinct numbers than this is not on a few levels. Counting stops there, which bounds a survey's
/// memory.
const MOST_LEVELS: usize = 21;
/// The same for the labels of a category.
pub const MOST_LABELS: usize = 2000;
/// Levels and labels repeat if there are this many cells for each.
const REPEATS: usize = 2;
/// One or two words among numbers are marks for gaps. This many different ones are names.
const VARIED_WORDS: usize = 3;

/// One cell of a table.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TypedCell<'a> {
    /// Nothing.
    Gap,
    /// A number, which is not NaN.
    Number(f64),
    /// A number that is spelled with zeros in front.
    Code(f64),
    /// Any text.
    Text(&'a str),
    /// A date or a time, in ISO 8601.
    Date(&'a str),
}

/// What has been seen of one column.
#[derive(Debug, Clone, Default)]
pub struct ColumnSurvey {
    gaps: usize,
    numbers: usize,
    /// Text, dates and infinities.
    words: usize,
    dates: usize,
    /// Whether the first of the words is an infinity.
    starts_infinite: bool,
    has_fractions: bool,
    has_codes: bool,
    /// Whether some number is not above the one before it.
    unordered: bool,
    last: f64,
    /// The distinct numbers and words, until there are too many.
    levels: Vec<f64>,
    labels: HashSet<String>,
}

impl ColumnSurvey {
    /// Adds the next cell down.
    #[inline]
    pub fn note(&mut self, cell: TypedCell<'_>) {
        match cell {
            TypedCell::Gap => self.gaps += 1,
            TypedCell::Number(number) if number.is_finite() => self.note_number(number),
            TypedCell::Number(infinity) => {
                self.starts_infinite |= self.words == 0;
                self.note_word(&infinity.to_string(), false);
            }
            TypedCell::Code(number) => {
                self.has_codes = true;
                self.note_number(number);
            }
            TypedCell::Text(text) => self.note_word(text, looks_like_a_date(text)),
            TypedCell::Date(text) => self.note_word(text, true),
        }
    }

    #[inline]
    fn note_number(&mut self, number: f64) {
        self.unordered |= self.numbers > 0 && number <= self.last;
        self.has_fractions = self.has_fractions || number.fract() != 0.0;
        self.numbers += 1;
        self.last = number;
        // Unlike `contains`, this takes no branch on where the level is found.
        let is_known = || self.levels.iter().fold(false, |any, &level| any | (level == number));
        if self.levels.len() <= MOST_LEVELS && !is_known() {
            self.levels.push(number);
        }
    }

    fn note_word(&mut self, word: &str, is_date: bool) {
        self.words += 1;
        self.dates += usize::from(is_date);
        if self.labels.len() <= MOST_LABELS && !self.labels.contains(word) {
            self.labels.insert(word.to_owned());
        }
    }

    /// How many finite numbers there were.
    pub fn numbers(&self) -> usize {
        self.numbers
    }

    /// Whether there were numbers, and all were whole.
    pub fn is_whole(&self) -> bool {
        self.numbers > 0 && !self.has_fractions
    }

    /// How many different texts, dates and infinities there were. The count stops at a few thousand.
    pub fn distinct_words(&self) -> usize {
        self.labels.len()
    }

    /// The column's kind, or `None` if it is one of numbers with other things among them.
    pub fn kind(&self, heading: Option<&str>, is_first: bool) -> Option<ColumnKind> {
        let is_headed_as_id = heading.is_some_and(|heading| self.is_id_under(heading, is_first));
        if self.is_whole() && (is_headed_as_id || (self.has_codes && !self.is_mostly_text())) {
            return Some(if heading.is_some_and(names_a_time) { ColumnKind::Date } else { ColumnKind::Id });
        }
        if self.words == 0 {
            return Some(if self.is_on_levels() { ColumnKind::Levels } else { ColumnKind::Number });
        }
        self.is_mostly_text().then(|| self.kind_of_text())
    }

    /// A few numbers among varied words are names, like the film 1984. One word repeated is a mark for gaps.
    fn is_mostly_text(&self) -> bool {
        let is_varied = self.words > self.numbers && (self.labels.len() >= VARIED_WORDS || self.numbers < 2);
        is_varied && !self.starts_infinite
    }

    fn is_id_under(&self, heading: &str, is_first: bool) -> bool {
        let looks_the_part = self.gaps == 0 && (is_first || !self.unordered);
        names_an_id(heading) && (looks_the_part || !is_weak_hint(heading))
    }

    fn is_on_levels(&self) -> bool {
        self.levels.len() <= MOST_LEVELS
            && self.numbers >= REPEATS * self.levels.len()
            && Levels::of(&self.levels).is_some_and(Levels::are_ratings)
    }

    fn kind_of_text(&self) -> ColumnKind {
        if self.dates == self.words {
            ColumnKind::Date
        } else if self.labels.len() <= MOST_LABELS && self.words >= REPEATS * self.labels.len() {
            ColumnKind::Category
        } else {
            ColumnKind::Id
        }
    }
}

/// Whether text begins with three runs of digits under one mark, like `2024-01-31`, `31.1.24` or `12:30:00`.
fn looks_like_a_date(text: &str) -> bool {
    let start = text.split([' ', 'T']).next().unwrap_or_default();
    let Some(mark) = start.chars().find(|letter| !letter.is_ascii_digit()) else { return false };
    let is_part = |part: &str| matches!(part.len(), 1 | 2 | 4) && part.bytes().all(|byte| byte.is_ascii_digit());
    matches!(mark, '-' | '/' | '.' | ':') && start.split(mark).count() == 3 && start.split(mark).all(is_part)
}

#[cfg(test)]
mod tests {
    use super::*;
    use ColumnKind::*;

    fn kind_of(heading: &str, cells: &str) -> Option<ColumnKind> {
        let mut survey = ColumnSurvey::default();
        for text in cells.split(',') {
            survey.note(match text.parse() {
                _ if text.is_empty() => TypedCell::Gap,
                Ok(number) if text.starts_with("00") => TypedCell::Code(number),
                Ok(number) => TypedCell::Number(number),
                Err(_) => TypedCell::Text(text),
            });
        }
        survey.kind(Some(heading), false)
    }

    #[test]
    fn numbers_are_levels_if_they_are_even_and_repeat() {
        assert_eq!(kind_of("answer", "1,2,2,4,1,,4,2"), Some(Levels));
        assert_eq!(kind_of("mass", "1,2,4"), Some(Number));
        assert_eq!(kind_of("mass", "1,1,2.37,2.37,40,40"), Some(Number));
    }

    #[test]
    fn whole_numbers_are_ids_by_their_heading_or_their_zeros() {
        assert_eq!(kind_of("userId", "7,3,9"), Some(Id));
        assert_eq!(kind_of("office", "007,312,950"), Some(Id));
        assert_eq!(kind_of("order date", "20240131,20240201"), Some(Date));
        assert_eq!(kind_of("userId", "7.5,3,9"), Some(Number));
    }

    #[test]
    fn a_heading_that_may_name_a_measurement_needs_rising_numbers() {
        assert_eq!(kind_of("NO", "3,7,12"), Some(Id));
        assert_eq!(kind_of("NO", "7,3,12"), Some(Number));
        assert_eq!(kind_of("NO2", "3,7,12"), Some(Number));
    }

    #[test]
    fn text_is_a_category_only_if_it_repeats() {
        assert_eq!(kind_of("isle", "Dream,Biscoe,Dream,,Biscoe"), Some(Category));
        assert_eq!(kind_of("spy", "M,Q,007,M,Q,M,Q"), Some(Category));
        assert_eq!(kind_of("film", "Up,1984,Heat,Jaws"), Some(Id));
        assert_eq!(kind_of("day", "2024-01-31,2024-01-31 12:00,1.2.24"), Some(Date));
    }

    #[test]
    fn a_stray_word_or_infinity_among_numbers_has_no_kind() {
        assert_eq!(kind_of("mass", "1,2,heavy,4"), None);
        assert_eq!(kind_of("mass", "n.d.,n.d.,n.d.,4,5"), None);
        assert_eq!(kind_of("mass", "inf,-inf"), None);
    }
}
