use super::complete::write_deviations;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::Reading;
use crate::outputs;
use mc_io::internal::CsvWriter;
use mc_io::{LabelledModel, NewRows, Output, Pairs, Query, Source};
use mc_model::{Model, NewRow};
use std::cell::RefCell;
use std::path::PathBuf;

/// Predict cells from a saved model, or fill the gaps of new rows
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  matcomp predict films.model pairs.csv --stddev\n  matcomp predict survey.model late-replies.csv -o filled.csv"
)]
pub(crate) struct Args {
    /// A model from `fit` or `complete --save`
    model: PathBuf,
    /// Lines of `row column`, or a table of new rows; - for standard input
    query: PathBuf,
    /// Where to write CSV of row, column and prediction, or the filled table
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// For pairs: add a column with each prediction's standard deviation
    #[arg(long)]
    stddev: bool,
    /// For new rows: also write each cell's standard deviation
    #[arg(long, value_name = "FILE")]
    stddev_out: Option<PathBuf>,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        outputs::check_distinct(
            [outputs::on_disk(&self.model), Some(&self.output), self.stddev_out.as_ref()].into_iter().flatten(),
        )?;
        let labelled = LabelledModel::open(&self.model)?;
        let query = Query::read(Source::open(&self.query)?, &self.reading.options(), &labelled)?;
        let mut output = outputs::create(&self.output)?;
        let [mut deviations] = outputs::create_all([self.stddev_out.as_ref()])?;
        let warning = match query {
            Query::Pairs(_) if deviations.is_some() => {
                return Err(Failure::Usage("--stddev-out is for new rows; for pairs, give --stddev".into()));
            }
            Query::NewRows(_) if self.stddev && deviations.is_none() => {
                return Err(Failure::Usage("--stddev is for pairs; for new rows, give --stddev-out FILE".into()));
            }
            Query::Pairs(pairs) => self.answer(&labelled, pairs, &mut output)?,
            Query::NewRows(rows) => {
                console.say(format_args!("Read {} as new rows: {}.", rows.data().name(), rows.data().description()));
                fill(labelled.model(), &rows, &mut output, deviations.as_mut())?
            }
            _ => return Err(mc_io::Error::new(self.query.display(), "this kind of query cannot be answered").into()),
        };
        Output::finish_all([Some(output), deviations].into_iter().flatten())?;
        warning.into_iter().for_each(|warning| console.warn(warning));
        Ok(())
    }

    fn answer(&self, labelled: &LabelledModel, pairs: Pairs, output: &mut Output) -> Result<Option<String>> {
        let header = &["row", "column", "prediction", "stddev"][..3 + usize::from(self.stddev)];
        let mut writer = CsvWriter::new(output, header, self.verbatim_ids)?;
        let (deviations, mut unseen) = (self.stddev.then(|| labelled.model().deviations()), 0);
        pairs.for_each(|row_id, column_id| {
            let (row, column) = labelled.locate(row_id, column_id);
            unseen += usize::from(row.max(column) == usize::MAX);
            let deviation = deviations.as_ref().map(|deviations| deviations.get(row, column)).transpose();
            let deviation = deviation.map_err(|error| mc_io::Error::new(self.model.display(), error))?;
            writer.write(&[row_id, column_id], [labelled.model().predict(row, column)].into_iter().chain(deviation))
        })?;
        Ok(unseen_warning(unseen))
    }
}

/// Fills new rows with the model held fixed. Returns a warning if it does not know some of their columns.
fn fill(model: &Model, rows: &NewRows, output: &mut Output, deviations: Option<&mut Output>) -> Result<Option<String>> {
    let (data, columns) = (rows.data(), rows.columns());
    let mut values = vec![Vec::new(); data.rows().len()];
    data.entries().for_each(|(row, column, value)| values[row].extend(columns[column].map(|column| (column, value))));
    let known = |column: usize| columns[column].filter(|&column| model.knows_column(column));

    // Cells come row by row, so only the last row need be remembered.
    let (last, failure) = (RefCell::new(None::<(usize, NewRow<'_>)>), RefCell::new(None));
    let with_row = |row: usize, ask: &dyn Fn(&NewRow<'_>) -> mc_model::Result<f64>| {
        let mut last = last.borrow_mut();
        let placed = match last.take().filter(|(index, _)| *index == row) {
            Some(placed) => placed,
            None => (row, model.new_row(values.get(row).into_iter().flatten().copied())?),
        };
        ask(&last.insert(placed).1)
    };
    data.write_filled(output, |row, column| {
        let column = known(column)?;
        with_row(row, &|placed| Ok(placed.predict(column))).map_err(|error| failure.replace(Some(error))).ok()
    })?;
    failure.into_inner().map_or(Ok(()), Err)?;
    if let Some(output) = deviations {
        let of_model = model.deviations();
        write_deviations(data, output, |row, column| {
            known(column).map(|column| with_row(row, &|placed| placed.deviation(&of_model, column)))
        })?;
    }

    let unknown: Vec<usize> = (0..columns.len()).filter(|&column| known(column).is_none()).collect();
    Ok((!unknown.is_empty()).then(|| {
        format!(
            "columns that the model has no values for, which are left as they are: {}",
            data.columns().list(&unknown)
        )
    }))
}

pub(crate) fn unseen_warning(pairs: usize) -> Option<String> {
    (pairs > 0).then(|| {
        format!("pairs with an id that the model has not seen: {pairs}; they get the mean plus whichever bias is known")
    })
}
