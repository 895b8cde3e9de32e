//! The formats of data. Each reads and writes itself, and knows no other.

mod format;
mod market;
mod npy;
mod text;
mod workbook;

pub(crate) use format::{Dense, Format, Opened, Writer};

use crate::output::{Output, ending};

/// Every format. A file has the first that recognises it.
pub(crate) const FORMATS: &[&Format] = &[&workbook::FORMAT, &npy::FORMAT, &market::FORMAT, TEXT];

/// Delimited text, which a file is taken for if it is nothing else.
pub(crate) const TEXT: &Format = &text::FORMAT;

pub(crate) use text::start_writing as text_writer;

/// The format that the end of an output's name asks for, if it does.
pub(crate) fn format_named_by(output: &Output) -> Option<&'static Format> {
    let ending = ending(output.name());
    FORMATS.iter().copied().find(|format| format.endings.contains(&ending.as_str()))
}
