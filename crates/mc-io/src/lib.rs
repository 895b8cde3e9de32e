//! Files to matrices and back, with their labels, and the model file.
//!
//! ```
//! use mc_io::{Dataset, ReadOptions, Source};
//!
//! let text = "town;rain;sun\nAlby;1,5;NA\nBrig;2,5;7\n";
//! let data = Dataset::read(Source::from_bytes("weather.csv", text), &ReadOptions::new())?;
//! assert_eq!(data.columns().get(1), "sun");
//! assert_eq!(data.observed()?.get(1, 0), Some(2.5));
//! # Ok::<(), mc_io::Error>(())
//! ```
//!
//! A [`Dataset`] is a table or a list of entries in any of the formats, and can be written back with its gaps filled.
//! A [`LabelledModel`] is a model with its ids, which can be saved, and which [recommends](LabelledModel::recommend).
//! A [`FeatureTable`] gives it predictions for ids that have no entries. [`Picture`] and [`Video`] read PNG and JPEG.

mod cells;
mod chart;
mod dataset;
mod entries;
mod error;
mod features;
mod formats;
mod grid;
mod labels;
mod options;
mod output;
mod pictures;
mod query;
mod records;
mod saved;
mod source;
mod tasks;

pub use dataset::Dataset;
pub use error::{Error, Result};
pub use features::FeatureTable;
pub use labels::Labels;
pub use mc_linalg::Duplicates;
pub use mc_model::{self as model, Category, Model, Observed};
pub use options::{Decimal, Layout, ReadOptions, Separator};
pub use output::Output;
pub use pictures::{Gaps, Picture, Video};
pub use query::{NewRows, Pairs, Query};
pub use saved::LabelledModel;
pub use source::Source;

/// What the workspace's other crates need, and users do not. It may change in any release, as may any item that is
/// hidden from the documentation.
#[doc(hidden)]
pub mod internal {
    pub use crate::chart::Chart;
    pub use crate::dataset::{Purpose, Replaced};
    pub use crate::grid::ColumnChanges;
    pub use crate::output::{Closed, clashes, endings, numbered};
    pub use crate::source::{Cells, Frame, InMemory, Texts};
    pub use crate::tasks::{
        advice, answers, by_id, error_table, fills, fitting, frames, held_out, inspection, lists, plot, ranking,
        report, sentences, separation, side_features, testing, work,
    };
}
