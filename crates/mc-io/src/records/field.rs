//! One field of a record.

use crate::source::decode;
use std::borrow::Cow;
use std::fmt::Write;

/// Numbers of these sizes are written without an exponent.
const ORDINARY_SIZES: std::ops::Range<f64> = 1e-5..1e16;

/// A cell of a format that has types.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Bool(bool),
    Time(Box<Time>),
    /// What a formula last gave.
    Formula(Box<Value>),
    /// A cell that reads as empty, but is no gap to fill: its formula has not been computed, or merged text hides it.
    Blank,
}

/// A date, a time of day or a duration.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Time {
    /// Days, as spreadsheets count them from 1900.
    pub(crate) days: f64,
    /// The spreadsheet format that shows it.
    pub(crate) format: &'static str,
    /// The same in ISO 8601.
    pub(crate) text: String,
}

/// A field that is being read or written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Field<'a> {
    /// Delimited text as it was typed, with its quotes and spaces.
    Raw(&'a [u8]),
    Number(f64),
    Text(&'a str),
    /// Text from a column whose type is text. It is never a number, nor a mark for a gap.
    Label(&'a str),
    /// An id that we put into a file, which a spreadsheet must not take for a formula.
    Id(&'a str),
    Bool(bool),
    Time(&'a Time),
}

impl Value {
    pub(crate) fn as_field(&self) -> Field<'_> {
        match self {
            Self::Number(number) => Field::Number(*number),
            Self::Text(text) => Field::Text(text),
            Self::Bool(truth) => Field::Bool(*truth),
            Self::Time(time) => Field::Time(time),
            Self::Formula(result) => result.as_field(),
            Self::Blank => Field::EMPTY,
        }
    }
}

impl<'a> Field<'a> {
    pub(crate) const EMPTY: Self = Self::Raw(&[]);
    /// A gap that must be seen to be there.
    pub(crate) const GAP: Self = Self::Text("NA");

    /// What somebody typed. A field that is not to be parsed has no spelling, and gives nothing.
    #[inline]
    pub(crate) fn spelling(self) -> &'a [u8] {
        match self {
            Self::Raw(bytes) => bytes,
            Self::Text(text) | Self::Id(text) => text.as_bytes(),
            Self::Label(_) | Self::Number(_) | Self::Bool(_) | Self::Time(_) => &[],
        }
    }

    /// What the field says, as a heading or an id: decoded, unquoted and trimmed.
    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Raw(bytes) => match decode(bytes) {
                Cow::Borrowed(text) => unquoted(text),
                Cow::Owned(text) => unquoted(&text).into_owned().into(),
            },
            // A heading that wraps in its cell is the same heading.
            Self::Text(text) | Self::Label(text) if text.contains(['\n', '\r', '\0']) => {
                trimmed(&text.replace(['\n', '\r', '\0'], " ")).to_owned().into()
            }
            Self::Text(text) | Self::Label(text) | Self::Id(text) => trimmed(text).into(),
            Self::Number(number) => {
                let mut text = String::new();
                format_number(number, &mut text);
                text.into()
            }
            Self::Bool(true) => "TRUE".into(),
            Self::Bool(false) => "FALSE".into(),
            Self::Time(time) => time.text.as_str().into(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        match self {
            Self::Number(_) | Self::Bool(_) | Self::Time(_) => false,
            // The first byte settles nearly every field, without decoding it.
            _ => !self.spelling().first().is_some_and(u8::is_ascii_alphanumeric) && self.text().is_empty(),
        }
    }
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}'))
}

fn unquoted(text: &str) -> Cow<'_, str> {
    let text = trimmed(text);
    // Spreadsheets keep the zeros of `007` when it is written `="007"`.
    let quoted = text.strip_prefix('=').unwrap_or(text);
    match quoted.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')) {
        Some(inner) if inner.contains('"') => trimmed(inner).replace("\"\"", "\"").into(),
        Some(inner) => trimmed(inner).into(),
        None => text.into(),
    }
}

/// Replaces `text` with the shortest one that reads back as exactly this number.
pub(crate) fn format_number(number: f64, text: &mut String) {
    text.clear();
    let is_ordinary = number == 0.0 || ORDINARY_SIZES.contains(&number.abs());
    // Adding zero turns -0 into 0. Writing to a string cannot fail.
    _ = if is_ordinary { write!(text, "{}", number + 0.0) } else { write!(text, "{number:e}") };
}
