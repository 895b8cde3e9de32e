use crate::console::Console;
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Reading, Reporting, Solving};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::fills::Filling;
use mc_io::internal::sentences;
use mc_io::{Dataset, LabelledModel, Source};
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
        let settings = self.solving.settings()?;
        let mut seconds = Seconds::default();
        let files = Files::default().filling(&self.input, &self.output).writing(&self.stddev_out).writing(&self.save);
        let reports = self.reporting.start(files)?;
        let mut output = outputs::create(&self.output)?;
        let mut deviations = self.stddev_out.as_deref().map(outputs::create).transpose()?;
        let mut saved = self.save.as_ref().map(|path| outputs::create_for(Content::MODEL, path)).transpose()?;

        let mut data = fitting::read(console, &mut seconds, || {
            Dataset::read_table(Source::open(&self.input)?, &self.reading.options())
        })?;
        for output in deviations.iter().chain([&output]) {
            data.check_writable(output)?;
        }
        let Fitted { model, mut warnings } = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        let in_vain = sentences::nothing_to_fill(&data);
        console.warn_of_each(&in_vain);
        warnings.extend(in_vain);
        let labelled = LabelledModel::of(model, &data)?;
        timed(&mut seconds.write, || -> Result<()> {
            let mut filling = Filling::of_fitted_rows(&data, labelled.model());
            outputs::write(&mut output, |output| filling.write_fills(output))?;
            if let Some(output) = &mut deviations {
                outputs::write(output, |output| filling.write_deviations(output))?;
            }
            if let Some(output) = &mut saved {
                outputs::write(output, |output| labelled.write(output))?;
            }
            Ok(())
        })?;
        let report = Report::new(labelled.model().summary(), &warnings, seconds);
        reports.finish(data.name(), &report, [Some(output), deviations, saved])
    }
}
