//! Excel workbooks: zip archives of XML parts.
//!
//! calamine gives a sheet's values. [`markup`] finds its formulas and merged ranges, which [`formulas`] and
//! [`merges`] apply to those values. They also show which rows are no data, and [`asides`] finds those.
//!
//! To give a workbook back, [`changes`] settles what each cell becomes, [`edit`]
//! does that to the sheet's XML, and [`package`] copies every other part. Only data from another format is written
//! as a new workbook, by [`mod@write`].

mod aggregates;
mod area;
mod asides;
mod body;
mod calculation;
mod cells;
mod changes;
mod choice;
mod document;
mod edit;
mod formulas;
mod kind;
mod markup;
mod merges;
mod new_cells;
mod other_archives;
mod package;
mod percentages;
mod read;
mod rows;
mod sheet;
mod times;
mod write;
mod xml;

use super::format::{Format, Writer};

pub(super) const FORMAT: Format = Format {
    endings: &kind::ENDINGS,
    is_text: false,
    has_sheets: true,
    recognises: |source| Ok(ZIP_MAGICS.contains(&source.peek(ZIP_MAGICS[0].len())?)),
    open: read::open,
    writer: Writer::Cells { start: write::start_writing, check_size: write::check_size },
};

/// How a zip archive begins, and how an empty one does.
const ZIP_MAGICS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];
