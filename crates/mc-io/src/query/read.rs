//! Telling what a model is asked.

use super::new_rows::{NewRows, holds_rows, is_numbered, names_columns};
use super::pairs::Pairs;
use super::text_fields::TextFields;
use crate::dataset::{Dataset, Input};
use crate::error::Result;
use crate::formats::Opened;
use crate::grid::known_layout;
use crate::options::{Layout, ReadOptions};
use crate::saved::LabelledModel;
use crate::source::Source;

/// A question for a model.
#[derive(Debug)]
#[non_exhaustive]
pub enum Query {
    /// Cells, by the ids of their rows and columns.
    Pairs(Pairs),
    /// Rows that the model has not seen, whose gaps are to be filled.
    NewRows(NewRows),
}

impl Query {
    /// Reads the beginning of a query. The model's ids help to tell a header from a pair.
    pub fn read(source: Source, options: &ReadOptions, model: &LabelledModel) -> Result<Self> {
        let mut input = Input::open(source, options)?;
        if let Opened::Grid(grid) = input.opened {
            let is_table = match known_layout(&grid.outline, options)? {
                Some(layout) => layout == Layout::Table,
                None => holds_rows(&grid.outline, model),
            };
            if !is_table {
                return Pairs::of(grid, options, model).map(Self::Pairs);
            }
            input.opened = Opened::Grid(grid);
        }
        read_new_rows(input, options, model).map(Self::NewRows)
    }
}

impl NewRows {
    /// Reads data that is known to be a table.
    #[doc(hidden)]
    pub fn read(source: Source, options: &ReadOptions, model: &LabelledModel) -> Result<Self> {
        read_new_rows(Input::open(source, options)?, options, model)
    }
}

/// Reads the rest of a file as a table, and matches its columns with the model's.
pub(super) fn read_new_rows(mut input: Input, options: &ReadOptions, model: &LabelledModel) -> Result<NewRows> {
    let mut headed = false;
    let mut category_fields = Vec::new();
    if let Opened::Grid(grid) = &mut input.opened {
        if options.header.is_none() && grid.outline.header.is_none() && names_columns(&grid.outline, model) {
            grid.outline.take_header();
        }
        headed = grid.outline.header.is_some();
        let text = TextFields::find(&grid.outline, headed && !is_numbered(model), model);
        grid.outline.known_text = Some(text.known_text(model));
        category_fields = text.of_categories;
    }
    NewRows::matched(Dataset::table_of(input, options)?, headed, &category_fields, model)
}
