//! Excel workbooks.

mod cells;
mod document;
mod read;
mod sheet;
mod write;

use super::format::{Format, Writer};

pub(super) const FORMAT: Format = Format {
    endings: &["xlsx"],
    is_text: false,
    has_sheets: true,
    recognises: |source| Ok(source.peek(ZIP_MAGIC.len())? == ZIP_MAGIC),
    open: read::open,
    writer: Writer::Cells { start: write::start_writing, check_size: write::check_size },
};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
