//! A table's typed columns: what a file's reader and a data frame both turn into.
//!
//! Show each column's cells to a [`ColumnSurvey`], ask it for the [`ColumnKind`], and gather those in a [`Schema`].

mod category;
mod grain;
mod headings;
mod schema;
mod survey;

pub use category::Category;
pub use grain::Grain;
pub use headings::{names_a_time, names_an_id, words_of};
pub use schema::{Column, ColumnKind, Schema};
pub use survey::{ColumnSurvey, MOST_LABELS, TypedCell};
