use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::Reading;
use mc_io::{CsvWriter, LabelledModel, Output, Query, Source};
use std::path::PathBuf;

/// Predict cells from a saved model
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp predict films.model pairs.csv -o predictions.csv")]
pub(crate) struct Args {
    /// A model from `fit` or `complete --save`
    model: PathBuf,
    /// Lines of `row column`; - for standard input
    query: PathBuf,
    /// Where to write CSV of row, column and prediction
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let labelled = LabelledModel::read(Source::open(&self.model)?)?;
        let Query::Pairs(pairs) = Query::read(Source::open(&self.query)?, &self.reading.options(), &labelled)? else {
            return Err(Failure::Input("this kind of query is not known".into()));
        };
        let mut output = Output::create(&self.output)?;
        let mut writer = CsvWriter::new(&mut output, &["row", "column", "prediction"], self.verbatim_ids)?;
        let mut unseen = 0;
        pairs.for_each(|row_id, column_id| {
            let (row, column) = labelled.locate(row_id, column_id);
            unseen += usize::from(row.max(column) == usize::MAX);
            writer.write(&[row_id, column_id], [labelled.model().predict(row, column)])
        })?;
        output.finish()?;
        unseen_warning(unseen).into_iter().for_each(|warning| console.warn(warning));
        Ok(())
    }
}

pub(crate) fn unseen_warning(pairs: usize) -> Option<String> {
    (pairs > 0).then(|| {
        format!("pairs with an id that the model has not seen: {pairs}; they get the mean plus whichever bias is known")
    })
}
