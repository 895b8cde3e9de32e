//! The formats of data. Each reads and writes itself, and knows no other.

mod array;
mod format;
mod market;
mod memory;
mod netflix;
mod npy;
mod parquet;
mod text;
mod workbook;

pub(crate) use format::{Dense, Format, Opened, Structure, Writer};

use crate::error::Result;
use crate::output::endings::names_a_format;
use crate::output::{Output, ending};

/// Every format. A file has the first that recognises it.
pub(crate) const FORMATS: &[&Format] =
    &[MEMORY, &parquet::FORMAT, &workbook::FORMAT, &npy::FORMAT, &market::FORMAT, &netflix::FORMAT, TEXT];

/// Delimited text, which a file is taken for if it is nothing else.
pub(crate) const TEXT: &Format = &text::FORMAT;

/// A caller's frame or matrix.
pub(crate) const MEMORY: &Format = &memory::FORMAT;

/// The format that the end of an output's name asks for, if it does. It is an error if that is not one of these.
pub(crate) fn format_named_by(output: &Output) -> Result<Option<&'static Format>> {
    let ending = ending(output.name());
    let named = FORMATS.iter().copied().find(|format| format.endings.contains(&ending.as_str()));
    if named.is_none() && names_a_format(&ending) {
        return Err(
            output.error(format!("data is written as .csv, .tsv, .xlsx, .parquet, .npy or .mtx, not as .{ending}"))
        );
    }
    Ok(named)
}
