//! Side features: what is known of rows, or of columns, besides their entries.
//!
//! A `table` of them becomes a `design` matrix, whose `terms` come from `numbers` and from `text`. The `regression`
//! learns any coordinates from those terms, on a `sample` of the ids, and checks each `ridge` fit on ids that it did
//! not see. Nothing here knows what the coordinates mean.

pub(crate) mod design;
mod numbers;
pub(crate) mod regression;
mod ridge;
pub(crate) mod sample;
pub(crate) mod table;
mod terms;
mod text;
