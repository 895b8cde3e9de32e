//! How to read a file, where the guess would be wrong.

use crate::error::quoted;
use mc_linalg::Duplicates;
use serde::{Deserialize, Serialize};

/// What the lines of a file are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Layout {
    /// The rows of a matrix.
    Table,
    /// Entries: a row id, a column id and a value.
    Triplets,
}

/// What stands between the fields of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Separator {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// A tab.
    Tab,
    /// `|`
    Bar,
    /// `::`, as in MovieLens.
    DoubleColon,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// The separator that is written, or named, like this: `;` or `semicolon`, say.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Option<Self> {
        Some(match text.to_ascii_lowercase().as_str() {
            "," | "comma" => Self::Comma,
            ";" | "semicolon" => Self::Semicolon,
            "\t" | "\\t" | "tab" => Self::Tab,
            "|" | "bar" | "pipe" => Self::Bar,
            "::" | "double-colon" => Self::DoubleColon,
            " " | "space" | "spaces" => Self::Spaces,
            _ => return None,
        })
    }

    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Comma => ",",
            Self::Semicolon => ";",
            Self::Tab => "\t",
            Self::Bar => "|",
            Self::DoubleColon => "::",
            Self::Spaces => " ",
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Comma => "commas",
            Self::Semicolon => "semicolons",
            Self::Tab => "tabs",
            Self::Bar => "bars",
            Self::DoubleColon => "double colons",
            Self::Spaces => "spaces",
        }
    }
}

/// The mark between a number's whole part and its fraction. The other one may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How to read a file. Whatever is left out is told from the file.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    pub(crate) layout: Option<Layout>,
    pub(crate) header: Option<bool>,
    pub(crate) separator: Option<Separator>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) missing: Vec<String>,
    pub(crate) ignore: Vec<String>,
    pub(crate) duplicates: Duplicates,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) header_rows: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) skip_lines: Option<usize>,
    /// A column, and what marks a gap in it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) missing_in: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) fields: Vec<String>,
    /// Whether an error for a repeated pair was asked for, and is not only the default.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) refuses_duplicates: bool,
}

impl ReadOptions {
    /// Everything is told from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says whether the lines are a table's rows or entries.
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Says whether the first line, after any title, names the columns.
    pub fn with_header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Says how many rows the header has, after any title. The first that has a heading for each column names them.
    pub fn with_header_rows(self, rows: usize) -> Self {
        Self { header_rows: Some(rows), header: Some(rows > 0), ..self }
    }

    /// Passes over this many lines at the top of the file, blank ones included. A filled table keeps them.
    pub fn with_skipped_lines(self, lines: usize) -> Self {
        Self { skip_lines: Some(lines), ..self }
    }

    /// Reads the lines as entries, whose row, column and value are in these fields. Each is named by its heading, or
    /// else by its number from 1. The value may be left out, and is then told from the file. In data for lists,
    /// two fields make clicks.
    pub fn with_fields(self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { fields: fields.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the separator.
    pub fn with_separator(self, separator: Separator) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Sets the decimal mark.
    pub fn with_decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Sets the encoding by a label of the WHATWG Encoding Standard, such as `utf-16le` or `shift_jis`.
    pub fn with_encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Picks a workbook's sheet by its name, or else by its number from 1.
    pub fn with_sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// Adds a word or number that marks a gap.
    pub fn with_missing(mut self, token: impl Into<String>) -> Self {
        self.missing.push(token.into());
        self
    }

    /// Adds a word or number that marks a gap in one column, which is named by its heading or else by its number from 1.
    pub fn with_missing_in(mut self, column: impl Into<String>, token: impl Into<String>) -> Self {
        self.missing_in.push((column.into(), token.into()));
        self
    }

    /// Leaves a column out of the fit. It is named by its heading, or else by its number from 1.
    pub fn with_ignored(mut self, column: impl Into<String>) -> Self {
        self.ignore.push(column.into());
        self
    }

    /// Says what to do with a pair of ids that is given twice. Otherwise that is an error, except in clicks and in
    /// data for lists, where the last counts.
    pub fn with_duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates, refuses_duplicates: duplicates == Duplicates::Error, ..self }
    }

    /// What becomes of a repeated pair in data for lists.
    pub(crate) fn duplicates_in_lists(&self) -> Duplicates {
        let is_default = self.duplicates == Duplicates::Error && !self.refuses_duplicates;
        if is_default { Duplicates::Last } else { self.duplicates }
    }
}

/// The index of the column that an `option` names by its number from 1, among `width`.
pub(crate) fn numbered_column(option: &str, wanted: &str, width: usize) -> Result<usize, String> {
    match wanted.parse::<usize>() {
        Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
        _ => Err(format!("{option} {} names no column; give a heading, or a number from 1 to {width}", quoted(wanted))),
    }
}
