//! What a format provides.

use crate::entries::LabelledEntries;
use crate::error::Result;
use crate::grid::{Grid, RowWriter};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::Source;

/// A kind of data file.
#[derive(Debug)]
pub(crate) struct Format {
    /// The ends of an output's name that ask for it. No two formats share one.
    pub(crate) endings: &'static [&'static str],
    /// Text is decoded before it is recognised, and may be written to a terminal.
    pub(crate) is_text: bool,
    /// Whether `--sheet` means anything to it.
    pub(crate) has_sheets: bool,
    /// Whether a file begins as this format does.
    pub(crate) recognises: fn(&mut Source) -> Result<bool>,
    pub(crate) open: fn(Source, &ReadOptions) -> Result<Opened>,
    pub(crate) writer: Writer,
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        (self.endings, self.is_text) == (other.endings, other.is_text)
    }
}

/// What opening a file gives.
pub(crate) enum Opened {
    /// One matrix, which has been read.
    Matrix(LabelledEntries, Structure),
    /// Rows of fields, which may be a table, entries or a query.
    Grid(Grid),
}

/// What a file says of its matrix, besides the numbers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Structure {
    /// An array's axes, of which there may be more than two.
    pub(crate) axes: Option<Vec<usize>>,
    /// What a cell is multiplied by to give its mirror image: 1 if the matrix is symmetric, and -1 if it is skew.
    pub(crate) mirror: Option<f64>,
}

/// How a format writes a new file.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Writer {
    /// Field by field, so that it holds labels and text too.
    Cells {
        start: fn(&mut Output) -> Box<dyn RowWriter + '_>,
        /// Refuses more rows or columns than the format holds.
        check_size: fn(&Output, (usize, usize)) -> Result<()>,
    },
    /// As a matrix and nothing else.
    Numbers(fn(&mut Output, Dense<'_>) -> Result<()>),
    /// Not at all, as it cannot hold a filled matrix.
    None,
}

/// A matrix that is to be written.
pub(crate) struct Dense<'a> {
    pub(crate) shape: (usize, usize),
    /// Those of an array that holds the rows one after another.
    pub(crate) axes: Vec<usize>,
    /// Gives one row, with NaN for a gap.
    pub(crate) row: &'a mut dyn FnMut(usize) -> Result<Vec<f64>>,
}
