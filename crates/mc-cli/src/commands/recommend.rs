use crate::console::Console;
use crate::failure::Result;
use crate::outputs;
use mc_io::LabelledModel;
use mc_io::internal::CsvWriter;
use rayon::prelude::*;
use std::path::PathBuf;

/// Recommendations that are ranked before any is written.
const BATCH: usize = 1 << 14;

/// List each row's best columns, among those that it has no value for
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp recommend films.model --top 5 --row 196")]
pub(crate) struct Args {
    /// A model from `fit`
    model: PathBuf,
    /// How many columns for each row
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Only this row; may be repeated [default: every row]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    row: Vec<String>,
    /// Where to write CSV of row, column and prediction
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        outputs::check_distinct(outputs::on_disk(&self.model).into_iter().chain([&self.output]))?;
        let labelled = LabelledModel::open(&self.model)?;
        let rows: Vec<(_, Option<usize>)> = match &self.row[..] {
            [] => labelled.rows().iter().zip((0..).map(Some)).collect(),
            wanted => wanted.iter().map(|id| (id.into(), labelled.rows().find(id))).collect(),
        };
        for (id, _) in rows.iter().filter(|(_, row)| row.is_none()) {
            console.warn(format_args!(
                "the model has not seen the row {id:?}; it gets the columns that are best on average"
            ));
        }

        let mut output = outputs::create(&self.output)?;
        let mut writer = CsvWriter::new(&mut output, &["row", "column", "prediction"], self.verbatim_ids)?;
        for batch in rows.chunks((BATCH / self.top.max(1)).clamp(1, 256)) {
            let lists: Vec<_> = batch
                .par_iter()
                .map(|(_, row)| labelled.model().recommend(row.unwrap_or(usize::MAX), self.top))
                .collect();
            for ((id, _), list) in batch.iter().zip(lists) {
                list.into_iter().try_for_each(|(column, prediction)| {
                    writer.write(&[id, &labelled.columns().get(column)], [prediction])
                })?;
            }
        }
        Ok(output.finish()?)
    }
}
