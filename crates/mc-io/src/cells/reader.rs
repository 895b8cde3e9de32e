//! Reading a field, with the file's decimal mark and the user's marks for gaps.

use super::digits::leading_number;
use super::marks::{Doubt, Marks};
use super::spelling::parse;
use crate::error::quoted;
use crate::options::{Decimal, ReadOptions, Separator};
use crate::records::Field;

const GAPS: [&str; 11] = ["", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "-NaN", "null", "None", "?"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Gap,
    /// It may be infinite.
    Number(f64),
    Word,
}

impl Cell {
    pub(crate) fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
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
        let decimal = options.decimal.unwrap_or(Decimal::Point);
        let missing_numbers = missing_words.iter().filter_map(|word| parse(word, decimal)).collect();
        Self { decimal: options.decimal, missing_words, missing_numbers }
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

    /// The decimal mark in words, if it is worth a mention.
    pub(crate) fn describe(&self) -> Option<String> {
        (self.decimal() == Decimal::Comma).then(|| "with decimal commas".to_owned())
    }

    /// Reads a field. Until the decimal mark is settled, either is taken.
    #[inline]
    pub(crate) fn read(&self, field: Field<'_>) -> Cell {
        if let Field::Number(number) = field {
            return self.number(number);
        }
        match leading_number(field.spelling(), self.decimal_mark()) {
            Some((number, [])) => self.number(number),
            _ => self.read_text(&field.text()),
        }
    }

    pub(crate) fn read_text(&self, text: &str) -> Cell {
        let is_usual_gap = GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text));
        if is_usual_gap || (!self.missing_words.is_empty() && self.missing_words.contains(&text.to_lowercase())) {
            return Cell::Gap;
        }
        let number = match self.decimal {
            Some(decimal) => parse(text, decimal),
            None => parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)),
        };
        number.map_or(Cell::Word, |number| self.number(number))
    }

    #[inline]
    pub(crate) fn number(&self, number: f64) -> Cell {
        if number.is_nan() || self.missing_numbers.contains(&number) { Cell::Gap } else { Cell::Number(number) }
    }

    /// Takes the decimal mark that the numbers so far speak for, unless they can be read two ways.
    pub(crate) fn settle(&mut self, marks: &Marks, separator: Option<Separator>) -> Result<(), Doubt> {
        if self.decimal.is_none() {
            self.decimal = marks.verdict(separator)?;
        }
        Ok(())
    }
}

/// What to tell the user of a cell that should have been a finite number.
pub(crate) fn complaint(text: &str, cell: Cell) -> String {
    let found = quoted(text);
    let fault = if cell == Cell::Word { "a number was expected" } else { "a number must be finite" };
    format!("found {found} where {fault}; correct it, or mark it as a gap with --missing {found}")
}
