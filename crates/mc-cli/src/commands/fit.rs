use crate::console::Console;
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Reading, Reporting, Solving, Tables};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
use mc_io::internal::answers::Score;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::{advice, plot, sentences};
use mc_io::{Dataset, LabelledModel, Source};
use std::path::PathBuf;

/// Fit ratings or a table, and save the model
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp fit ratings.csv -o films.model --test held-out.csv")]
pub(crate) struct Args {
    /// Lines of `row column value`, or a table; - for standard input
    input: PathBuf,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Score the model on these other entries, which play no part in the fit
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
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
        let options = self.reading.options();
        let mut seconds = Seconds::default();
        let files = Files::default().reading([&self.input]).reading(&self.test).writing([&self.output]);
        let reports = self.reporting.start(files)?;
        let mut output = outputs::create_for(Content::MODEL, &self.output)?;

        // Only a table has text to fill, though a panel's lines may look like entries.
        let read = if self.tables.fill_text { Dataset::read_table } else { Dataset::read };
        let mut data = fitting::read(console, &mut seconds, || read(Source::open(&self.input)?, &options))?;
        // A fault in the test file should not cost the wait for a fit.
        let read_test =
            |path| fitting::read_test(console, &mut seconds, || data.read_alike(Source::open(path)?, &options));
        let (test, test_warnings) = self.test.as_ref().map(read_test).transpose()?.unzip();
        let Fitted { model, held_out, mut warnings } = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        warnings.extend(test_warnings.into_iter().flatten());
        if self.tables.fill_text {
            let in_vain = advice::no_categories(&data);
            console.warn_of_each(&in_vain);
            warnings.extend(in_vain);
        } else {
            console.say_each(advice::text_fitting(&data));
        }
        let labelled = LabelledModel::of(model, &data)?;
        let score = test.map(|test| Score::of(&labelled, &test)).transpose()?;
        if let Some(score) = score {
            console.say(sentences::score(score));
            let unseen = sentences::unseen_pairs(score.unseen);
            console.warn_of_each(&unseen);
            warnings.extend(unseen);
        }

        timed(&mut seconds.write, || outputs::write(&mut output, |output| labelled.write(output)))?;
        let summary = labelled.model().summary();
        let mut report = Report::new(summary, self.solving.seed(), &warnings, seconds);
        report.held_out = held_out;
        report.test_rmse = score.map(|score| score.rmse);
        reports.finish(&report, || plot::of_fit(&data, summary), outputs::close([output])?)
    }
}
