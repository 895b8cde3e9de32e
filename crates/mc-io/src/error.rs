//! What went wrong, and in which part of which file.

use std::fmt::{self, Display};
use std::io;

/// A message stays readable with this many letters of a text, and this many names of a list.
const LETTERS_SHOWN: usize = 40;
const NAMES_SHOWN: usize = 8;

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A file that could not be read or written. It prints as the file, the place in it, the cause and the remedy.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    file: String,
    line: Option<usize>,
    column: Option<String>,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    /// A fault in the file of this name.
    pub fn new(file: impl Display, cause: impl Display) -> Self {
        Self(Box::new(Details {
            file: file.to_string(),
            line: None,
            column: None,
            cause: cause.to_string(),
            io_kind: None,
        }))
    }

    /// A failure of the system while it read or wrote the file of this name.
    pub fn io(file: impl Display, error: &io::Error) -> Self {
        let mut wrapped = Self::new(file, error);
        wrapped.0.io_kind = Some(error.kind());
        wrapped
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// For a fault that was found in pieces of the file, whose lines are not the file's.
    pub(crate) fn without_line(mut self) -> Self {
        self.0.line = None;
        self
    }

    /// Names the column with this index from 0, and its heading if it has one.
    pub(crate) fn at_column(mut self, index: usize, heading: Option<&str>) -> Self {
        let heading = heading.filter(|heading| !heading.is_empty()).map(|heading| format!(" ({})", quoted(heading)));
        self.0.column = Some(format!("{}{}", index + 1, heading.unwrap_or_default()));
        self
    }

    /// The line of the fault, from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The kind of the system's failure, if it was one.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.file)?;
        if let Some(line) = self.0.line {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = &self.0.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", self.0.cause)
    }
}

impl std::error::Error for Error {}

/// Text from a file, fit to stand in a message: quoted, short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(LETTERS_SHOWN).collect();
    format!("{short:?}{}", if short.len() < text.len() { "..." } else { "" })
}

/// Text from a file, fit to stand in a table: at most this many letters, and without control characters.
pub(crate) fn shortened(text: &str, letters: usize) -> String {
    let text = text.replace(char::is_control, " ");
    if text.chars().count() <= letters { text } else { text.chars().take(letters - 3).chain("...".chars()).collect() }
}

/// Names for a message: the first few, and a count of the rest.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<String> = names.iter().take(NAMES_SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// Text from a file as an argument that can be typed in a shell.
pub(crate) fn argument(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-+.=,".contains(letter);
    if text.chars().all(is_plain) && text.chars().count() <= LETTERS_SHOWN { text.to_owned() } else { quoted(text) }
}

/// A number with its noun, as in `1 row` and `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
