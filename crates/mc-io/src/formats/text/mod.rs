//! Delimited text.

mod document;
mod plain;
mod read;
mod separator;
mod write;

use super::format::{Format, Writer};

pub(super) const FORMAT: Format = Format {
    endings: &["csv", "tsv", "tab", "txt"],
    is_text: true,
    has_sheets: false,
    recognises: |_| Ok(true),
    open: read::open,
    writer: Writer::Cells { start: write::start_writing, check_size: |_, _| Ok(()) },
};
