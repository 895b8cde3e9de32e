//! A saved model's answers: predictions for pairs, lists for rows, and a score on other entries.

use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::formats::{TEXT, Writer, format_named_by};
use crate::grid::RowWriter;
use crate::output::Output;
use crate::query::Pairs;
use crate::records::Field;
use crate::saved::LabelledModel;
use rayon::prelude::*;
use std::borrow::Cow;

/// The index that a model takes for an id which it has not seen.
const UNSEEN: usize = usize::MAX;
/// Lists are ranked in parallel and then written, for about this many recommendations and at most this many rows.
const BATCH: usize = 1 << 14;
const MOST_BATCH_ROWS: usize = 256;

/// Writes a model's answers, a line for each cell.
#[derive(Debug, Clone, Copy)]
pub struct Answers<'a> {
    /// The model that is asked.
    pub labelled: &'a LabelledModel,
    /// Whether to leave out the apostrophe before an id that a spreadsheet would run as a formula.
    pub verbatim_ids: bool,
}

impl Answers<'_> {
    /// Writes the prediction for each pair. Returns the number of pairs with an id that the model has not seen.
    pub fn write_predictions(self, pairs: Pairs, with_deviations: bool, output: &mut Output) -> Result<usize> {
        let model = self.labelled.model();
        let deviations = with_deviations.then(|| model.deviations());
        let headings: &[&str] = if with_deviations { &["prediction", "stddev"] } else { &["prediction"] };
        let name = output.name().to_owned();
        let mut writer = start(output, headings)?;
        let mut unseen = 0;
        pairs.for_each(|row_id, column_id| {
            let (row, column) = self.labelled.locate(row_id, column_id);
            unseen += usize::from(row == UNSEEN || column == UNSEEN);
            self.put_cell(&mut *writer, row_id, column_id, model.predict(row, column));
            if let Some(deviations) = &deviations {
                let deviation = deviations.get(row, column).map_err(|error| Error::new(&name, error))?;
                writer.put(Field::Number(deviation));
            }
            writer.end_row()
        })?;
        writer.finish()?;
        Ok(unseen)
    }

    /// Writes the `top` columns of each of these rows, or of every row if none is named.
    pub fn write_lists(self, row_ids: &[String], top: usize, output: &mut Output) -> Result<()> {
        let known = self.labelled.rows();
        let rows: Vec<(Cow<'_, str>, usize)> = match row_ids {
            [] => known.iter().zip(0..).collect(),
            named => named.iter().map(|id| (id.into(), known.find(id).unwrap_or(UNSEEN))).collect(),
        };
        let mut writer = start(output, &["prediction"])?;
        let batch_rows = (BATCH / top.max(1)).clamp(1, MOST_BATCH_ROWS);
        for batch in rows.chunks(batch_rows) {
            let lists: Vec<_> = batch.par_iter().map(|(_, row)| self.labelled.model().recommend(*row, top)).collect();
            for ((row_id, _), list) in batch.iter().zip(lists) {
                for (column, prediction) in list {
                    self.put_cell(&mut *writer, row_id, &self.labelled.columns().get(column), prediction);
                    writer.end_row()?;
                }
            }
        }
        writer.finish()
    }

    fn put_cell(self, writer: &mut dyn RowWriter, row_id: &str, column_id: &str, prediction: f64) {
        for id in [row_id, column_id] {
            writer.put(if self.verbatim_ids { Field::Text(id) } else { Field::Id(id) });
        }
        writer.put(Field::Number(prediction));
    }
}

/// Writes the header: the two ids, and then these headings.
fn start<'a>(output: &'a mut Output, headings: &[&str]) -> Result<Box<dyn RowWriter + 'a>> {
    let Writer::Cells { start, .. } = format_named_by(output)?.unwrap_or(TEXT).writer else {
        return Err(output.error("this format cannot hold the ids of rows and columns; write .csv, .tsv or .xlsx"));
    };
    let mut writer = start(output);
    for heading in ["row", "column"].iter().chain(headings) {
        writer.put(Field::Text(heading));
    }
    writer.end_row()?;
    Ok(writer)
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
        let rows: Vec<usize> = test.rows().iter().map(|id| labelled.rows().find(&id).unwrap_or(UNSEEN)).collect();
        let columns: Vec<usize> =
            test.columns().iter().map(|id| labelled.columns().find(&id).unwrap_or(UNSEEN)).collect();
        let mut predicted = Vec::new();
        let mut actual = Vec::new();
        let mut unseen = 0;
        for (row, column, value) in test.entries() {
            let (row, column) = (rows[row], columns[column]);
            predicted.push(labelled.model().predict(row, column));
            actual.push(value);
            unseen += usize::from(row == UNSEEN || column == UNSEEN);
        }
        Ok(Self { rmse: mc_eval::rmse(&predicted, &actual)?, entries: actual.len(), unseen })
    }
}
