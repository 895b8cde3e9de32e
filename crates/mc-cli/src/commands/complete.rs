use crate::console::Console;
use crate::draws::{self, MOST_DRAWS};
use crate::failure::Result;
use crate::options::{Reading, Reporting, Solving, Tables};
use crate::outputs;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::fills::{FillOptions, Filling, Grains};
use mc_io::internal::report::Report;
use mc_io::internal::testing::Tested;
use mc_io::internal::work::Work;
use mc_io::internal::{advice, plot};
use mc_io::{Dataset, Source};
use std::path::PathBuf;

/// Fill the gaps of a table, and give it back otherwise as it was
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp complete survey.xlsx -o survey-filled.xlsx")]
pub(crate) struct Args {
    /// Delimited text, xlsx, Parquet, npy or Matrix Market; - for standard input
    input: PathBuf,
    /// Where to write the filled table; the name's ending may ask for another format
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Also write each cell's standard deviation, or a filled label's chance of being wrong; 0 where it was observed
    #[arg(long, value_name = "FILE")]
    stddev_out: Option<PathBuf>,
    /// Also save the model
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    /// Round each fill to its column's own levels or decimals
    #[arg(long)]
    round: bool,
    /// Also write N plausible tables for multiple imputation: -o filled.csv gives filled-1.csv and so on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_DRAWS))]
    draws: Option<u16>,
    #[command(flatten)]
    tables: Tables,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reporting: Reporting,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let settings = self.tables.settings(&self.solving)?;
        let fills_text = self.tables.fill_text;
        let draw_paths = draws::paths(&self.output, self.draws.map_or(0, usize::from))?;
        let files = Files::default().filling(&self.input, &self.output).writing(&self.stddev_out).writing(&self.save);
        let reports = self.reporting.start(files.writing(&draw_paths))?;
        let mut output = outputs::create(&self.output)?;
        let mut deviations = self.stddev_out.as_deref().map(outputs::create).transpose()?;
        let mut saved = self.save.as_ref().map(|path| outputs::create_for(Content::MODEL, path)).transpose()?;

        let mut work = Work::new(console);
        let mut data = work.read(|| Dataset::read_table(Source::open(&self.input)?, &self.reading.options()))?;
        let tables: Vec<_> = deviations.iter().chain([&output]).collect();
        tables.iter().try_for_each(|output| data.check_writable(output))?;
        let labelled = work.fit_to_fill(&mut data, &settings, &tables)?;

        let grains = Grains::of_fitted_rows(&data, &labelled);
        let options = FillOptions { rounding: self.round.then_some(&grains), fills_text };
        let mut filling = Filling::of_fitted_rows(&data, labelled.model(), options);
        work.say(advice::rounding(&filling, &grains));
        if !fills_text {
            work.say(advice::text_filling(&data));
        }
        work.writing(None, || -> Result<()> {
            outputs::write(&mut output, |output| filling.write_fills(output))?;
            if let Some(output) = &mut deviations {
                outputs::write(output, |output| filling.write_deviations(output))?;
            }
            if let Some(output) = &mut saved {
                outputs::write(output, |output| labelled.write(output))?;
            }
            Ok(())
        })?;
        let mut written = Vec::new();
        if !draw_paths.is_empty() {
            let draw = || draws::write(&draw_paths, &data, labelled.model(), options, settings.seed());
            written = work.writing(Some("Drawing"), draw)?;
        }
        written.extend(outputs::close([Some(output), deviations, saved].into_iter().flatten())?);
        let report = Report::of(&labelled, &Tested::default(), settings.seed(), &work.warnings, work.seconds);
        reports.finish(&report, || plot::of_fit(&data, labelled.model().summary()), written)
    }
}
