//! What one field holds: a number, a gap or a word.

use super::digits::leading_number;
use super::records::text_of;
use crate::error::quoted;
use crate::{Decimal, ReadOptions, Separator};
use unicode_normalization::UnicodeNormalization;

const GAPS: [&str; 11] = ["", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "-NaN", "null", "None", "?"];
/// Signs that may stand before or after a number without changing it.
const UNITS: [char; 6] = ['$', '€', '£', '¥', '₹', '%'];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Gap,
    /// It may be infinite.
    Number(f64),
    Word,
}

#[derive(Debug, Clone)]
pub(crate) struct CellReader {
    decimal: Option<Decimal>,
    missing_words: Vec<String>,
    missing_numbers: Vec<f64>,
}

impl CellReader {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let missing_words: Vec<String> = options.missing.iter().map(|token| token.trim().to_lowercase()).collect();
        let number = |word: &String| parse(word, options.decimal.unwrap_or(Decimal::Point));
        Self {
            decimal: options.decimal,
            missing_numbers: missing_words.iter().filter_map(number).collect(),
            missing_words,
        }
    }

    pub(crate) fn decimal(&self) -> Decimal {
        self.decimal.unwrap_or(Decimal::Point)
    }

    #[inline]
    pub(crate) fn decimal_mark(&self) -> u8 {
        if self.decimal() == Decimal::Comma { b',' } else { b'.' }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.decimal.is_some()
    }

    /// Reads a field. Until the decimal mark is settled, either is taken.
    #[inline]
    pub(crate) fn read(&self, raw: &[u8]) -> Cell {
        match leading_number(raw, self.decimal_mark()) {
            Some((number, [])) => self.number(number),
            _ => self.read_text(&text_of(raw)),
        }
    }

    pub(crate) fn read_text(&self, text: &str) -> Cell {
        if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text))
            || (!self.missing_words.is_empty() && self.missing_words.contains(&text.to_lowercase()))
        {
            return Cell::Gap;
        }
        let number = parse(text, self.decimal()).or_else(|| parse(text, self.decimal.unwrap_or(Decimal::Comma)));
        number.map_or(Cell::Word, |number| self.number(number))
    }

    #[inline]
    pub(crate) fn number(&self, number: f64) -> Cell {
        if self.missing_numbers.contains(&number) { Cell::Gap } else { Cell::Number(number) }
    }

    /// Takes the decimal mark that the numbers so far speak for. If they can be read two ways, returns the place
    /// of one such number and what to tell the user.
    pub(crate) fn settle(&mut self, marks: &Marks, separator: Separator) -> Result<(), (Place, String)> {
        if self.decimal.is_some() {
            return Ok(());
        }
        if marks.points + marks.commas > 0 {
            self.decimal = Some(if marks.commas > marks.points { Decimal::Comma } else { Decimal::Point });
            return Ok(());
        }
        // Where semicolons are the separator, a point is as likely to group thousands.
        let doubtful_point = marks.doubtful_point.as_ref().filter(|_| separator == Separator::Semicolon);
        match marks.doubtful_comma.as_ref().or(doubtful_point) {
            None => {
                self.decimal = marks.doubtful_point.as_ref().map(|_| Decimal::Point);
                Ok(())
            }
            Some((place, text)) => {
                let [point, comma] = [Decimal::Point, Decimal::Comma].map(|mark| parse(text, mark).unwrap_or(f64::NAN));
                Err((
                    *place,
                    format!(
                        "{} is {point} with --decimal point and {comma} with --decimal comma; say which",
                        quoted(text)
                    ),
                ))
            }
        }
    }
}

/// A line and a field.
pub(crate) type Place = (usize, usize);

/// What some numbers say about their decimal mark.
#[derive(Debug, Clone, Default)]
pub(crate) struct Marks {
    points: usize,
    commas: usize,
    /// The first number like `1.234`, and the first like `1,234`.
    doubtful_point: Option<(Place, String)>,
    doubtful_comma: Option<(Place, String)>,
}

impl Marks {
    pub(crate) fn note(&mut self, raw: &[u8], place: Place) {
        let has_comma = raw.iter().fold(false, |any, &byte| any | (byte == b','));
        if !has_comma && (self.points > self.commas + 100 || !raw.contains(&b'.')) {
            return;
        }
        let text = text_of(raw);
        let doubtful = if has_comma { &mut self.doubtful_comma } else { &mut self.doubtful_point };
        match (parse(&text, Decimal::Point), parse(&text, Decimal::Comma)) {
            (Some(_), Some(_)) => _ = doubtful.get_or_insert_with(|| (place, text.into_owned())),
            (Some(_), None) => self.points += 1,
            (None, Some(_)) => self.commas += 1,
            (None, None) => {}
        }
    }

    pub(crate) fn merged(self, other: &Self) -> Self {
        Self {
            points: self.points + other.points,
            commas: self.commas + other.commas,
            doubtful_point: self.doubtful_point.or_else(|| other.doubtful_point.clone()),
            doubtful_comma: self.doubtful_comma.or_else(|| other.doubtful_comma.clone()),
        }
    }
}

fn is_unit(letter: char) -> bool {
    UNITS.contains(&letter) || letter.is_whitespace()
}

/// What stands before and after the number in `text`, such as a currency's sign.
pub(crate) fn units_of(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(['-', '−', '+', '(']).trim_end_matches(')');
    let rest = text.trim_start_matches(is_unit);
    (&text[..text.len() - rest.len()], &rest[rest.trim_end_matches(is_unit).len()..])
}

/// A number as people and spreadsheets write it: grouped in thousands, with a unit, or negative by
/// brackets or a minus after it.
fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    if let (Decimal::Point, Ok(number)) = (decimal, text.parse::<f64>()) {
        return Some(number).filter(|number| !number.is_nan());
    }
    if text.contains(|letter| ('０'..='９').contains(&letter)) {
        return parse(&text.nfkc().collect::<String>(), decimal);
    }
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).or(text.strip_suffix('-'));
    let signed = bracketed.unwrap_or(text).trim_matches(is_unit);
    let negated = signed.strip_prefix(['-', '−']).filter(|_| bracketed.is_none());
    let size = negated.or(signed.strip_prefix('+')).unwrap_or(signed).trim_start_matches(is_unit);

    let (mark, group) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = size.split_once(mark).unwrap_or((size, ""));
    let is_group = |letter: char| letter == group || matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’');
    let mut groups = whole.split(is_group);
    let digits = |group: &str, lengths: std::ops::RangeInclusive<usize>| {
        lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    let first = groups.next()?;
    if first.len() < whole.len()
        && !(digits(first, 1..=3) && !first.starts_with('0') && groups.all(|group| digits(group, 3..=3)))
    {
        return None;
    }
    let plain = whole.replace(is_group, "") + if whole.len() < size.len() { "." } else { "" } + fraction;
    let size =
        if size == "∞" { f64::INFINITY } else { plain.parse().ok().filter(|_| !plain.starts_with(['-', '+']))? };
    Some(if bracketed.or(negated).is_some() { -size } else { size }).filter(|number| !number.is_nan())
}

/// The shortest text that reads back as exactly this number.
pub(crate) fn format_number(number: f64, text: &mut String) {
    use std::fmt::Write;
    text.clear();
    let ordinary = number == 0.0 || (1e-5..1e16).contains(&number.abs());
    // Adding zero turns -0 into 0. Writing to a string cannot fail.
    _ = if ordinary { write!(text, "{}", number + 0.0) } else { write!(text, "{number:e}") };
}

/// What to tell the user of a cell that should have been a finite number.
pub(crate) fn complaint(text: &str, cell: Cell, in_table: bool) -> String {
    let found = quoted(text);
    let fault = if cell == Cell::Word { "a number was expected" } else { "a number must be finite" };
    let or_ignore = if in_table { ", or leave the column out with --ignore" } else { "" };
    format!("found {found} where {fault}; correct it, or mark it as a gap with --missing {found}{or_ignore}")
}
