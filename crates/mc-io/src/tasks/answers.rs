//! A saved model's answers: predictions for pairs, and a score on other entries.

use super::lines::{Lines, Number};
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::labels::Labels;
use crate::output::Output;
use crate::query::Pairs;
use crate::saved::LabelledModel;

/// Writes a model's answers, a line for each cell.
#[derive(Debug, Clone, Copy)]
pub struct Answers<'a> {
    /// The model that is asked.
    pub labelled: &'a LabelledModel,
    /// Whether to leave out the apostrophe before an id that a spreadsheet would run as a formula.
    pub verbatim_ids: bool,
}

impl Answers<'_> {
    /// Writes the prediction for each pair, or a ranker's score. Returns the number of pairs with an id that the model
    /// has not seen.
    pub fn write_predictions(self, pairs: Pairs, with_deviations: bool, output: &mut Output) -> Result<usize> {
        let model = self.labelled.model();
        let deviations = with_deviations.then(|| model.deviations());
        let name = output.name().to_owned();
        let more = with_deviations.then_some("stddev");
        let mut lines = Lines::start(output, ["row", "column"], Number::of(model), more, self.verbatim_ids)?;
        let mut unseen = 0;
        pairs.for_each(|row_id, column_id| {
            let (row, column) = self.labelled.locate(row_id, column_id);
            unseen += usize::from(row == Labels::UNSEEN || column == Labels::UNSEEN);
            let deviation = deviations.as_ref().map(|deviations| deviations.get(row, column)).transpose();
            let deviation = deviation.map_err(|error| Error::new(&name, error))?;
            lines.put([row_id, column_id], model.predict(row, column), deviation)
        })?;
        lines.finish()?;
        Ok(unseen)
    }
}

/// How a model does on entries that played no part in its fit.
#[derive(Debug, Clone, Copy)]
pub struct Score {
    /// The root of the mean squared error.
    pub rmse: f64,
    /// The number of entries.
    pub entries: usize,
    /// How many of them have an id that the model has not seen.
    pub unseen: usize,
}

impl Score {
    /// Scores a model on `test`, whose ids are matched with its own.
    pub fn of(labelled: &LabelledModel, test: &Dataset) -> mc_model::Result<Self> {
        let rows: Vec<usize> = test.rows().iter().map(|id| labelled.rows().locate(&id)).collect();
        let columns: Vec<usize> = test.columns().iter().map(|id| labelled.columns().locate(&id)).collect();
        let mut predicted = Vec::new();
        let mut actual = Vec::new();
        let mut unseen = 0;
        for (row, column, value) in test.entries() {
            let (row, column) = (rows[row], columns[column]);
            predicted.push(labelled.model().predict(row, column));
            actual.push(value);
            unseen += usize::from(row == Labels::UNSEEN || column == Labels::UNSEEN);
        }
        Ok(Self { rmse: mc_eval::rmse(&predicted, &actual)?, entries: actual.len(), unseen })
    }
}
