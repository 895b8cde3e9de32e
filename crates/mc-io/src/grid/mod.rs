//! Rows of fields, from any format that has them, read as a table or as a list of entries.

mod conversion;
mod entries;
mod header;
mod holes;
mod layout;
mod opened;
mod outline;
mod sample;
mod survey;
mod table;
mod traits;

pub(crate) use conversion::convert;
pub(crate) use entries::read_entries;
pub(crate) use layout::{guess_layout, names_a_pair, used_fields};
pub(crate) use opened::Grid;
pub(crate) use outline::Outline;
pub(crate) use sample::{Row, Sample, mostly_numbers, usual_width};
pub(crate) use table::{Replace, Table};
pub(crate) use traits::{Document, Edits, Interned, Records, RowWriter, Unread};
