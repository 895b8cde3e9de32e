//! Rows of fields, from any format that has them, read as a table or as a list of entries.

mod categories;
mod conversion;
mod entries;
mod fields;
mod footer;
mod header;
mod holes;
mod layout;
mod lines;
mod notes;
mod numeric_headings;
mod opened;
mod outline;
mod preamble;
mod replacements;
mod sample;
mod sums;
mod survey;
mod table;
mod traits;
mod units;
mod words;

pub(crate) use categories::KnownText;
pub(crate) use conversion::convert;
pub(crate) use entries::read_entries;
pub(crate) use fields::{fields_headed, given_fields, people_are_columns, used_fields};
pub(crate) use layout::{doubt_table, guess_layout, known_layout};
pub(crate) use opened::Grid;
pub(crate) use outline::Outline;
pub(crate) use replacements::{Numbers, Replace};
pub(crate) use sample::{Row, Sample, mostly_numbers, usual_width};
pub(crate) use table::Table;
pub(crate) use traits::{Document, Edits, Interned, Records, RowWriter, Unread};
pub(crate) use words::names_a_pair;
