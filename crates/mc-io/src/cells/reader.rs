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

/// A word or number that the user has said marks a gap.
#[derive(Debug, Clone)]
struct Marker {
    /// The only column that it applies to, if there is one.
    column: Option<usize>,
    word: String,
    /// Its value under each decimal mark. NaN equals no number.
    with_point: f64,
    with_comma: f64,
}

impl Marker {
    fn new(token: &str, column: Option<usize>) -> Self {
        let word = token.trim().to_lowercase();
        let with_point = parse(&word, Decimal::Point);
        let with_comma = parse(&word, Decimal::Comma);
        Self {
            column,
            word,
            with_point: with_point.or(with_comma).unwrap_or(f64::NAN),
            with_comma: with_comma.or(with_point).unwrap_or(f64::NAN),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct CellReader {
    decimal: Option<Decimal>,
    markers: Vec<Marker>,
}

impl CellReader {
    /// Until the markers are [placed](Self::place_markers), a word that marks gaps in one column does so in all.
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let in_columns = options.missing_in.iter().map(|(_, token)| token);
        let words = in_columns.map(|token| Marker::new(token, None)).filter(|marker| marker.with_point.is_nan());
        let mut markers = general_markers(options);
        markers.extend(words);
        Self { decimal: options.decimal, markers }
    }

    /// Ties each marker of `--missing-in` to the column that `find` gives for that option and the column's name.
    pub(crate) fn place_markers<E>(
        &mut self,
        options: &ReadOptions,
        find: impl Fn(&str, &str) -> Result<usize, E>,
    ) -> Result<(), E> {
        self.markers = general_markers(options);
        for (column, token) in &options.missing_in {
            self.markers.push(Marker::new(token, Some(find("--missing-in", column)?)));
        }
        Ok(())
    }

    /// Rounds the markers as the file's numbers were rounded when they were stored.
    pub(crate) fn round_markers(&mut self, round: fn(f64) -> f64) {
        for marker in &mut self.markers {
            marker.with_point = round(marker.with_point);
            marker.with_comma = round(marker.with_comma);
        }
    }

    /// Whether some number marks gaps in every column.
    pub(crate) fn marks_a_number_everywhere(&self) -> bool {
        self.markers.iter().any(|marker| marker.column.is_none() && marker.with_point.is_finite())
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

    /// Reads a field of this column.
    #[inline(always)]
    pub(crate) fn read(&self, column: usize, field: Field<'_>) -> Cell {
        match self.read_unmarked(field) {
            cell if self.markers.is_empty() => cell,
            Cell::Number(number) => self.number(column, number),
            Cell::Word if self.marks_word(column, field) => Cell::Gap,
            cell => cell,
        }
    }

    /// Reads a field whose column is not known yet, with the markers that apply to all columns.
    pub(crate) fn read_anywhere(&self, field: Field<'_>) -> Cell {
        self.read(usize::MAX, field)
    }

    /// Reads a field as if the user had named no marker. Until the decimal mark is settled, either is taken.
    #[inline(always)]
    pub(crate) fn read_unmarked(&self, field: Field<'_>) -> Cell {
        if let Field::Number(number) = field {
            return if number.is_nan() { Cell::Gap } else { Cell::Number(number) };
        }
        match leading_number(field.spelling(), self.decimal_mark()) {
            Some((number, [])) => Cell::Number(number),
            _ => self.read_as_text(field),
        }
    }

    fn read_as_text(&self, field: Field<'_>) -> Cell {
        // The commonest gaps need no decoding.
        if let Field::Raw(b"" | b"NA" | b"NaN" | b"nan") = field {
            return Cell::Gap;
        }
        if let Field::Label(_) = field {
            return Cell::Word;
        }
        let text = &*field.text();
        if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text)) {
            return Cell::Gap;
        }
        let number = match self.decimal {
            Some(decimal) => parse(text, decimal),
            None => parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)),
        };
        number.map_or(Cell::Word, Cell::Number)
    }

    /// Whether a field is one number under each decimal mark, and nothing has settled which.
    pub(crate) fn is_ambiguous(&self, field: Field<'_>) -> bool {
        let text = field.text();
        let parses = |decimal| parse(&text, decimal).is_some();
        !self.is_settled() && text.contains(',') && parses(Decimal::Point) && parses(Decimal::Comma)
    }

    /// A number of this column, or a gap if it marks one.
    #[inline]
    pub(crate) fn number(&self, column: usize, number: f64) -> Cell {
        let value_of = |marker: &Marker| match self.decimal() {
            Decimal::Point => marker.with_point,
            Decimal::Comma => marker.with_comma,
        };
        // Data that was once kept in single precision has -999.900024 for -999.9.
        let is_once_narrow = |value: f64| value.fract() != 0.0 && f64::from(value as f32) == number;
        let is_marked = self.markers_in(column).map(value_of).any(|value| value == number || is_once_narrow(value));
        if number.is_nan() || is_marked { Cell::Gap } else { Cell::Number(number) }
    }

    /// Whether the user has said that this text marks a gap in this column.
    pub(crate) fn marks_word(&self, column: usize, field: Field<'_>) -> bool {
        self.markers_in(column).any(|marker| marker.word == field.text().to_lowercase())
    }

    #[inline]
    fn markers_in(&self, column: usize) -> impl Iterator<Item = &Marker> {
        self.markers.iter().filter(move |marker| marker.column.is_none_or(|only| only == column))
    }

    /// Takes the decimal mark that the numbers so far speak for, unless they can be read two ways.
    pub(crate) fn settle(&mut self, marks: &Marks, separator: Option<Separator>) -> Result<(), Doubt> {
        if self.decimal.is_none() {
            self.decimal = marks.verdict(separator)?;
        }
        Ok(())
    }
}

fn general_markers(options: &ReadOptions) -> Vec<Marker> {
    options.missing.iter().map(|token| Marker::new(token, None)).collect()
}

/// What to tell the user of a cell that should have been a finite number.
pub(crate) fn complaint(text: &str, cell: Cell) -> String {
    let found = quoted(text);
    let fault = if cell == Cell::Word { "a number was expected" } else { "a number must be finite" };
    format!("found {found} where {fault}; correct it, or mark it as a gap with --missing {found}")
}
