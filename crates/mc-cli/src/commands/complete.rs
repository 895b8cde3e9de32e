use crate::console::Console;
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Reading, Solving};
use crate::report::{Report, Seconds, timed, write_json};
use mc_io::{Dataset, LabelledModel, Output, Source};
use std::path::PathBuf;

/// Fill the gaps of a table, and give it back otherwise as it was
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp complete survey.csv -o survey-filled.csv")]
pub(crate) struct Args {
    /// The table, or - for standard input
    input: PathBuf,
    /// Where to write the filled table
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Also save the model
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let (settings, mut seconds) = (self.solving.settings()?, Seconds::default());
        let mut output = Output::create(&self.output)?;
        let mut saved = self.save.as_ref().map(Output::create).transpose()?;
        let mut report = self.report.as_ref().map(Output::create).transpose()?;

        let mut data = fitting::read(console, &mut seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        data.check_writable(&output)?;
        let Fitted { model, warnings } = fitting::fit(console, &mut seconds, &mut data, &settings, true)?;
        let labelled = LabelledModel::of(model, &data)?;
        let model = labelled.model();
        timed(&mut seconds.write, || {
            data.write_filled(&mut output, |row, column| {
                model.knows_column(column).then(|| model.predict(row, column))
            })?;
            saved.as_mut().map(|saved| labelled.write(saved)).transpose()
        })?;
        report.as_mut().map(|report| write_json(report, &Report::new(model, &warnings, seconds))).transpose()?;
        Ok(Output::finish_all([Some(output), saved, report].into_iter().flatten())?)
    }
}
