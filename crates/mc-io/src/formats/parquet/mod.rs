//! Parquet: one file, or a folder of parts.
//!
//! [`parts`] finds the files and their columns, each of which has one of the [`kinds`]. [`decode`] turns a stretch of a
//! column into cells, and [`stretches`] goes through the rows with only the columns that are needed.
//!
//! To give a table back, [`edit`] copies the columns that do not change, and [`encode`] puts the new values in the
//! others in their own types. Only data from another format is written with a new schema, by [`mod@write`].

mod decode;
mod document;
mod edit;
mod encode;
mod guard;
mod kinds;
mod partitions;
mod parts;
mod stretches;
mod write;

use super::format::{Format, Writer};
use crate::source::Location;

pub(super) const FORMAT: Format = Format {
    endings: &["parquet", "pq"],
    is_text: false,
    has_sheets: false,
    recognises: |source| Ok(matches!(source.location, Location::Folder(..)) || begins_as_parquet(source.peek(5)?)),
    open: document::open,
    writer: Writer::Cells { start: write::start_writing, check_size: |_, _| Ok(()) },
};

/// `PAR1`, or `PARE` if it is encrypted, and then a field's header in Thrift. Text that has the gene PAR1 for its first
/// heading goes on with a letter or a separator.
fn begins_as_parquet(start: &[u8]) -> bool {
    matches!(start, [b'P', b'A', b'R', b'1' | b'E', next] if !next.is_ascii_graphic() && !next.is_ascii_whitespace())
}
