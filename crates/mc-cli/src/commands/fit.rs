use crate::console::{Console, rounded};
use crate::failure::Result;
use crate::fitting::{self, Fitted};
use crate::options::{Reading, Reporting, Solving};
use crate::outputs;
use crate::report::{Report, Seconds, timed};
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
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    reporting: Reporting,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        let (settings, options, mut seconds) = (self.solving.settings()?, self.reading.options(), Seconds::default());
        outputs::check_distinct(self.test.iter().chain([&self.output]))?;
        let reports = self.reporting.start([outputs::on_disk(&self.input), Some(&self.output)])?;
        let mut output = outputs::create(&self.output)?;

        let mut data = fitting::read(console, &mut seconds, || Dataset::read(Source::open(&self.input)?, &options))?;
        // A fault in the test file should not cost the wait for a fit.
        let read_test = |path| fitting::read(console, &mut seconds, || data.read_alike(Source::open(path)?, &options));
        let test = self.test.as_ref().map(read_test).transpose()?;
        let Fitted { model, mut warnings } = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        let labelled = LabelledModel::of(model, &data)?;
        let test_rmse = test.map(|test| score(console, &labelled, &test, &mut warnings)).transpose()?;

        timed(&mut seconds.write, || labelled.write(&mut output))?;
        let mut report = Report::new(labelled.model().summary(), &warnings, seconds);
        report.test_rmse = test_rmse;
        reports.finish(data.name(), &report, [Some(output)])
    }
}

fn score(console: &Console, labelled: &LabelledModel, test: &Dataset, warnings: &mut Vec<String>) -> Result<f64> {
    let rows: Vec<_> = test.rows().iter().map(|id| labelled.rows().find(&id)).collect();
    let columns: Vec<_> = test.columns().iter().map(|id| labelled.columns().find(&id)).collect();
    let predict = |row: usize, column: usize| {
        labelled.model().predict(rows[row].unwrap_or(usize::MAX), columns[column].unwrap_or(usize::MAX))
    };
    let (predicted, actual): (Vec<f64>, Vec<f64>) =
        test.entries().map(|(row, column, value)| (predict(row, column), value)).unzip();
    let rmse = mc_eval::rmse(&predicted, &actual)?;
    console.say(format_args!("Test RMSE: {} on {} entries.", rounded(rmse), actual.len()));

    let unseen = test.entries().filter(|&(row, column, _)| rows[row].and(columns[column]).is_none()).count();
    warnings.extend(super::predict::unseen_warning(unseen).inspect(|warning| console.warn(warning)));
    Ok(rmse)
}
