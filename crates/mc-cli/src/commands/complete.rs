use crate::console::Console;
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Reading, Reporting, Solving};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
use mc_io::{Dataset, LabelledModel, Output, Source};
use std::cell::RefCell;
use std::path::PathBuf;

/// Fill the gaps of a table, and give it back otherwise as it was
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp complete survey.xlsx -o survey-filled.xlsx")]
pub(crate) struct Args {
    /// Delimited text, xlsx, npy or Matrix Market; - for standard input
    input: PathBuf,
    /// Where to write the filled table; the name's ending may ask for another format
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Also write each cell's standard deviation, which is 0 where it was observed
    #[arg(long, value_name = "FILE")]
    stddev_out: Option<PathBuf>,
    /// Also save the model
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reporting: Reporting,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let (settings, mut seconds) = (self.solving.settings()?, Seconds::default());
        // A table may be filled in place, which loses nothing. No other output may replace it.
        let input =
            outputs::on_disk(&self.input).filter(|&input| outputs::check_distinct([input, &self.output]).is_ok());
        let reports =
            self.reporting.start([input, Some(&self.output), self.stddev_out.as_ref(), self.save.as_ref()])?;
        let mut output = outputs::create(&self.output)?;
        let [mut deviations, mut saved] = outputs::create_all([self.stddev_out.as_ref(), self.save.as_ref()])?;

        let mut data = fitting::read(console, &mut seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        deviations.iter().chain([&output]).try_for_each(|output| data.check_writable(output))?;
        let Fitted { model, warnings } = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        let labelled = LabelledModel::of(model, &data)?;
        let model = labelled.model();
        timed(&mut seconds.write, || -> Result<()> {
            data.write_filled(&mut output, |row, column| {
                model.knows_column(column).then(|| model.predict(row, column))
            })?;
            if let Some(output) = &mut deviations {
                let of_gap = model.deviations();
                write_deviations(&data, output, |row, column| {
                    model.knows_column(column).then(|| of_gap.get(row, column))
                })?;
            }
            Ok(saved.as_mut().map_or(Ok(()), |saved| labelled.write(saved))?)
        })?;
        reports.finish(
            data.name(),
            &Report::new(model.summary(), &warnings, seconds),
            [Some(output), deviations, saved],
        )
    }
}

/// Writes the table with `of_gap` in its gaps, and 0 in its other cells.
pub(crate) fn write_deviations(
    data: &Dataset,
    output: &mut Output,
    of_gap: impl Fn(usize, usize) -> Option<mc_model::Result<f64>>,
) -> Result<()> {
    let failure = RefCell::new(None);
    let deviation = |row, column| of_gap(row, column)?.map_err(|error| failure.replace(Some(error))).ok();
    data.write_values(output, |row, column, is_gap| if is_gap { deviation(row, column) } else { Some(0.0) })?;
    failure.into_inner().map_or(Ok(()), |error| Err(error.into()))
}
