//! A model with the ids of its rows and columns.

use super::origin::Origin;
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::features::FeatureTable;
use crate::grid::KnownIds;
use crate::labels::Labels;
use crate::options::Layout;
use mc_model::Model;

/// A model with the ids of its rows and columns.
///
/// ```
/// use mc_io::{Dataset, LabelledModel, Model, ReadOptions, Source};
///
/// let ratings = "user,film,stars\nann,up,5\nann,it,1\nbob,up,4\nbob,it,2\ncy,up,5\n";
/// let data = Dataset::read(Source::from_bytes("ratings.csv", ratings), &ReadOptions::new())?;
/// let labelled = LabelledModel::of(Model::fit(&data.observed()?)?, &data)?;
///
/// let folder = tempfile::tempdir()?;
/// labelled.save(folder.path().join("films.model"))?;
/// let opened = LabelledModel::open(folder.path().join("films.model"))?;
/// assert_eq!(opened.predict("cy", "it"), labelled.predict("cy", "it"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct LabelledModel {
    model: Model,
    rows: Labels,
    columns: Labels,
    /// Whether the model was fitted to a table, so that a query is likely to be one.
    pub(crate) layout: Layout,
    /// What the file of entries called its ids, which helps to tell a query's header.
    pub(crate) headings: Option<[String; 2]>,
    pub(crate) origin: Origin,
}

impl LabelledModel {
    /// Names a model's rows and columns. There must be a label for each.
    pub fn new(model: Model, rows: Labels, columns: Labels) -> mc_linalg::Result<Self> {
        mc_linalg::internal::check::equal("the number of labels", (rows.len(), columns.len()), model.shape())?;
        Ok(Self { model, rows, columns, layout: Layout::Triplets, headings: None, origin: Origin::default() })
    }

    /// Names a model's rows and columns after those of the data that it was fitted to.
    pub fn of(model: Model, data: &Dataset) -> mc_linalg::Result<Self> {
        let labelled = Self::new(model, data.rows().clone(), data.columns().clone())?;
        Ok(Self { headings: data.id_headings().cloned(), layout: data.layout(), origin: Origin::of(data), ..labelled })
    }

    /// Predicts the rows that have no entries from their features, as [`Model::with_row_features`] does. The ids of
    /// the table that the model lacks are added after its own. [`FeatureTable`] has an example.
    pub fn with_row_features(self, table: &FeatureTable) -> Result<Self> {
        let in_file = |error| Error::new(table.name(), error);
        let (rows, features) = table.aligned_with(&self.rows).map_err(in_file)?;
        Ok(Self { model: self.model.with_row_features(&features).map_err(in_file)?, rows, ..self })
    }

    /// The same for the columns.
    pub fn with_column_features(self, table: &FeatureTable) -> Result<Self> {
        let in_file = |error| Error::new(table.name(), error);
        let (columns, features) = table.aligned_with(&self.columns).map_err(in_file)?;
        Ok(Self { model: self.model.with_column_features(&features).map_err(in_file)?, columns, ..self })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The rows' ids.
    pub fn rows(&self) -> &Labels {
        &self.rows
    }

    /// The columns' ids.
    pub fn columns(&self) -> &Labels {
        &self.columns
    }

    /// What the entries' ids were headed, if they were.
    #[doc(hidden)]
    pub fn id_headings(&self) -> Option<&[String; 2]> {
        self.headings.as_ref()
    }

    /// Its ids, which help to read a file that is about them.
    pub(crate) fn known_ids(&self) -> KnownIds<'_> {
        KnownIds { rows: &self.rows, columns: &self.columns, headings: self.headings.as_ref() }
    }

    /// The prediction for these ids. One that the model has not seen gets the mean plus whichever bias is known.
    /// A model for lists gives the score that they are ordered by.
    pub fn predict(&self, row: &str, column: &str) -> f64 {
        let (row, column) = self.locate(row, column);
        self.model.predict(row, column)
    }

    /// The indices to give the model for these ids. One that it has not seen is `usize::MAX`.
    pub fn locate(&self, row: &str, column: &str) -> (usize, usize) {
        (self.rows.locate(row), self.columns.locate(column))
    }
}
