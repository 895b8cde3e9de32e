//! Lists by id.

use super::labelled::LabelledModel;
use crate::error::{Error, Result, quoted};
use mc_model::Observed;
use std::collections::BTreeMap;

/// What errors name in the place of a file.
const NAME: &str = "the model";

impl LabelledModel {
    /// The ids of a row's `count` best columns, among those that it has no entry in, each with its score. A row that
    /// the model has not seen gets the most popular, or from a model of values, the best on average.
    ///
    /// For many rows, or only some columns, [`Model::lists`](mc_model::Model::lists) is faster.
    ///
    /// ```
    /// use mc_io::model::Settings;
    /// use mc_io::{Dataset, LabelledModel, Model, ReadOptions, Source};
    ///
    /// let clicks = "user,item\nann,tea\nann,milk\nbob,tea\nbob,milk\ncy,tea\ndi,nails\ndi,saw\ned,nails\ned,saw\n";
    /// let data = Dataset::read_for_lists(Source::from_bytes("clicks.csv", clicks), &ReadOptions::new())?;
    /// let shop = LabelledModel::of(Model::fit_with(&data.observed()?, &Settings::new().for_lists())?, &data)?;
    /// assert_eq!(shop.recommend("cy", 1)[0].0, "milk");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn recommend(&self, row: &str, count: usize) -> Vec<(String, f64)> {
        let row = self.rows().locate(row);
        self.named(self.model().recommend(row, count))
    }

    /// The same for somebody new, from their `(column, value)` entries and with no refit. A click has the value
    /// [`Model::liked_value`](mc_model::Model::liked_value). Columns that the model has not seen are passed over, and
    /// of a column that is given twice the last value counts.
    ///
    /// ```
    /// # use mc_io::model::Settings;
    /// # use mc_io::{Dataset, LabelledModel, Model, ReadOptions, Source};
    /// # let clicks = "user,item\nann,tea\nann,milk\nbob,tea\nbob,milk\ncy,tea\ndi,nails\ndi,saw\ned,nails\ned,saw\n";
    /// # let data = Dataset::read_for_lists(Source::from_bytes("clicks.csv", clicks), &ReadOptions::new())?;
    /// # let shop = LabelledModel::of(Model::fit_with(&data.observed()?, &Settings::new().for_lists())?, &data)?;
    /// assert_eq!(shop.recommend_for_new([("nails", 1.0)], 1)?[0].0, "saw");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn recommend_for_new<'a>(
        &self,
        entries: impl IntoIterator<Item = (&'a str, f64)>,
        count: usize,
    ) -> Result<Vec<(String, f64)>> {
        let lists = self.model().lists(count).for_new_rows(&self.new_row(entries)?).map_err(failure)?;
        Ok(self.named(lists.concat()))
    }

    /// Those entries, as a matrix of one row with the model's columns.
    pub(crate) fn new_row<'a>(&self, entries: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Observed> {
        let mut values = BTreeMap::new();
        for (id, value) in entries {
            if !value.is_finite() {
                return Err(Error::new(NAME, format!("the value for {} is {value}, and must be finite", quoted(id))));
            }
            values.extend(self.columns().find(id).map(|column| (column, value)));
        }
        let cells = values.into_iter().map(|(column, value)| (0, column, value));
        Observed::from_triplets((1, self.columns().len()), cells).map_err(failure)
    }

    /// The ids of the `count` columns that are most like this one, each with its score. It is an error if the model
    /// has not seen the column.
    ///
    /// Each call passes over the whole model. For many columns, use [`Model::lists`](mc_model::Model::lists).
    ///
    /// ```
    /// # use mc_io::model::Settings;
    /// # use mc_io::{Dataset, LabelledModel, Model, ReadOptions, Source};
    /// # let clicks = "user,item\nann,tea\nann,milk\nbob,tea\nbob,milk\ncy,tea\ndi,nails\ndi,saw\ned,nails\ned,saw\n";
    /// # let data = Dataset::read_for_lists(Source::from_bytes("clicks.csv", clicks), &ReadOptions::new())?;
    /// # let shop = LabelledModel::of(Model::fit_with(&data.observed()?, &Settings::new().for_lists())?, &data)?;
    /// assert_eq!(shop.similar("saw", 1)?[0].0, "nails");
    /// assert!(shop.similar("jam", 1).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn similar(&self, column: &str, count: usize) -> Result<Vec<(String, f64)>> {
        let lists = self.model().lists(count).similar_to(&[self.known_column(column)?]).map_err(failure)?;
        Ok(self.named(lists.concat()))
    }

    /// The index of a column that had entries or features, or an error that names it.
    pub(crate) fn comparable_column(&self, id: &str) -> Result<usize> {
        let column = self.known_column(id)?;
        if !self.model().knows_column(column) {
            return Err(Error::new(NAME, format!("the column {} had no values to compare", quoted(id))));
        }
        Ok(column)
    }

    /// The index of any of its columns, or an error that names it.
    fn known_column(&self, id: &str) -> Result<usize> {
        self.columns().find(id).ok_or_else(|| {
            let (id, example) = (quoted(id), quoted(&self.columns().get(0)));
            Error::new(NAME, format!("it has not seen the column {id}; its columns have ids such as {example}"))
        })
    }

    /// What a row gets when nothing is known of it, in words.
    pub(crate) fn fallback(&self) -> &'static str {
        if self.model().is_for_lists() { "the most popular columns" } else { "the columns that are best on average" }
    }

    fn named(&self, list: Vec<(usize, f64)>) -> Vec<(String, f64)> {
        list.into_iter().map(|(column, score)| (self.columns().get(column).into_owned(), score)).collect()
    }
}

/// The model's refusal, as one of this crate's errors.
pub(crate) fn failure(error: mc_model::Error) -> Error {
    Error::new(NAME, error)
}
