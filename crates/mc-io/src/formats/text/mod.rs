//! Delimited text.

mod document;
mod plain;
mod read;
mod separator;
mod write;

pub(crate) use write::start_writing;

use super::format::{Format, Writer};

pub(super) const FORMAT: Format = Format {
    endings: &["csv", "tsv", "txt"],
    is_text: true,
    has_sheets: false,
    recognises: |_| Ok(true),
    open: read::open,
    writer: Writer::Cells { start: start_writing, check_size: |_, _| Ok(()) },
};
