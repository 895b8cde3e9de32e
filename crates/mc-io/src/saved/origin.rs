//! What a model remembers of the table that it was fitted to, which a few new rows cannot show.

use crate::dataset::Dataset;
use crate::options::Layout;
use mc_model::table::Grain;
use serde::{Deserialize, Serialize};

/// The form of a fitted table. Every list is empty where nothing is known.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    /// For each field of a row, whether it is a column of the matrix.
    pub(crate) is_fitted: Vec<bool>,
    /// The field of each category.
    pub(crate) category_fields: Vec<usize>,
    /// The levels or the decimals of each column of the matrix.
    pub(crate) grains: Vec<Grain>,
}

impl Origin {
    /// Entries and sparse matrices leave it empty: they can be huge, and are seldom given new rows.
    pub(super) fn of(data: &Dataset) -> Self {
        let mut origin = Self::default();
        if data.layout() == Layout::Table && Grain::differs_by_column(data.shape(), data.entry_count()) {
            origin.grains = data.grains();
        }
        if let Some(table) = data.table() {
            origin.is_fitted = table.fitted_fields();
            origin.category_fields = table.category_columns.iter().map(|column| column.field).collect();
        }
        origin
    }
}
