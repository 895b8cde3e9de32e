use crate::console::Console;
use crate::failure::Result;
use crate::options::{Aim, Features, Reading, Reporting, Solving, Tables};
use crate::outputs;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::fitting::{Fitted, Request};
use mc_io::internal::plot;
use mc_io::internal::report::Report;
use mc_io::internal::work::{Given, Work};
use std::path::PathBuf;

/// Fit ratings, clicks or a table, and save the model
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  matcomp fit ratings.csv -o films.model --test held-out.csv\n  matcomp fit clicks.csv --for lists -o shop.model"
)]
pub(crate) struct Args {
    /// Lines of `row column value`, clicks as `row column`, or a table; - for standard input
    input: PathBuf,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Score the model on these other entries, which play no part in the fit
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
    #[command(flatten)]
    aim: Aim,
    #[command(flatten)]
    features: Features,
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
        self.features.check(&settings)?;
        self.aim.check(&settings)?;
        let files = Files::default().reading([&self.input]).reading(&self.test).writing([&self.output]);
        let reports = self.reporting.start(files.reading(self.features.paths()))?;
        let mut output = outputs::create_for(Content::MODEL, &self.output)?;

        let mut work = Work::new(console);
        let Fitted { labelled, data, tested } = work.fit(Request {
            data: Given::Path(self.input.clone()),
            test: self.test.clone().map(Given::Path),
            features: self.features.files(),
            options: self.reading.options(),
            settings,
            purpose: self.aim.purpose,
            feedback: self.aim.feedback,
            fills_any_text: false,
        })?;
        work.writing(None, || outputs::write(&mut output, |output| labelled.write(output)))?;
        let report = Report::of(&labelled, &tested, self.solving.seed(), &work.warnings, work.seconds);
        reports.finish(&report, || plot::of_fit(&data, labelled.model().summary()), outputs::close([output])?)
    }
}
