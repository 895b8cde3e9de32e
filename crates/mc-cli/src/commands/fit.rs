use crate::console::Console;
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Aim, Features, Reading, Reporting, Solving, Tables};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
use mc_io::internal::answers::Score;
use mc_io::internal::clashes::Files;
use mc_io::internal::endings::Content;
use mc_io::internal::ranking::{self, ListScore};
use mc_io::internal::{Purpose, advice, plot, sentences};
use mc_io::{Dataset, LabelledModel, Source};
use mc_model::ListQuality;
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
        let settings = self.features.settings(self.tables.settings(&self.solving)?)?;
        let purpose = self.aim.purpose(&settings, self.tables.unordered)?;
        let options = self.reading.options();
        let mut seconds = Seconds::default();
        let files = Files::default().reading([&self.input]).reading(&self.test).writing([&self.output]);
        let reports = self.reporting.start(files.reading(self.features.paths()))?;
        let mut output = outputs::create_for(Content::MODEL, &self.output)?;

        let mut data = fitting::read(console, &mut seconds, || {
            let source = Source::open(&self.input)?;
            // Only a table has text to fill, though a panel's lines may look like entries.
            if self.tables.fill_text {
                Dataset::read_table(source, &options)
            } else {
                Dataset::read_for(purpose, source, &options)
            }
        })?;
        let is_for_lists = purpose == Purpose::Lists || data.holds_clicks();
        let settings = if is_for_lists { self.aim.for_lists(settings) } else { settings };
        // A fault in the test file should not cost the wait for a fit.
        let read_test =
            |path| fitting::read_test(console, &mut seconds, || data.read_alike(Source::open(path)?, &options));
        let (test, test_warnings) = self.test.as_ref().map(read_test).transpose()?.unzip();
        let features = self.features.read(console, &mut seconds, &data, &options)?;
        let Fitted { model, held_out, mut warnings } = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        warnings.extend(test_warnings.into_iter().flatten());
        let mut own_warnings = Vec::new();
        if self.tables.fill_text {
            own_warnings.extend(advice::no_categories(&data));
        } else if !is_for_lists {
            console.say_each(advice::text_fitting(&data));
        }
        if !is_for_lists && !self.aim.is_stated() {
            own_warnings.extend(ranking::values_rank_nothing(&data, &data.observed()?));
        }
        let labelled = features.add_to(LabelledModel::of(model, &data)?, console, &mut seconds, &mut warnings)?;
        let mut tested = test.map(|test| Tested::of(console, &labelled, &test)).transpose()?.unwrap_or_default();
        own_warnings.append(&mut tested.warnings);
        console.warn_of_each(&own_warnings);
        warnings.extend(own_warnings);

        timed(&mut seconds.write, || outputs::write(&mut output, |output| labelled.write(output)))?;
        let summary = labelled.model().summary();
        let mut report = Report::new(summary, self.solving.seed(), &warnings, seconds);
        report.held_out = held_out;
        report.test_rmse = tested.rmse;
        report.test_lists = tested.lists;
        report.row_features = labelled.model().row_features();
        report.column_features = labelled.model().column_features();
        reports.finish(&report, || plot::of_fit(&data, summary), outputs::close([output])?)
    }
}

/// How a model did on the test file: its error, or a ranker's lists.
#[derive(Default)]
struct Tested {
    rmse: Option<f64>,
    lists: Option<ListQuality>,
    warnings: Vec<String>,
}

impl Tested {
    /// Scores the model, and says how it did.
    fn of(console: &Console, labelled: &LabelledModel, test: &Dataset) -> Result<Self> {
        if labelled.model().is_for_lists() {
            let score = ListScore::of(labelled, test)?;
            console.say_each(score.sentences());
            return Ok(Self { warnings: score.warnings(), lists: score.quality, rmse: None });
        }
        let score = Score::of(labelled, test)?;
        console.say(sentences::score(score));
        let warnings = Vec::from_iter(sentences::unseen_pairs(labelled, score.unseen));
        Ok(Self { warnings, lists: None, rmse: Some(score.rmse) })
    }
}
