use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::Reading;
use crate::outputs;
use mc_io::internal::answers::Answers;
use mc_io::internal::clashes::Files;
use mc_io::internal::fills::{FillOptions, Filling, Grains};
use mc_io::internal::work::Work;
use mc_io::internal::{advice, sentences};
use mc_io::{LabelledModel, NewRows, Output, Query, Source};
use std::path::PathBuf;

/// Predict cells from a saved model, or fill the gaps of new rows
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  matcomp predict films.model pairs.csv --stddev\n  matcomp predict survey.model late-replies.csv -o filled.csv"
)]
pub(crate) struct Args {
    /// A model from `fit` or `complete --save`
    model: PathBuf,
    /// Lines of `row column`, or a table of new rows; - for standard input
    query: PathBuf,
    /// Where to write lines of row, column and prediction, or the filled table
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// For pairs: add a column with each prediction's standard deviation
    #[arg(long)]
    stddev: bool,
    /// For new rows: also write each cell's standard deviation, or a filled label's chance of being wrong
    #[arg(long, value_name = "FILE")]
    stddev_out: Option<PathBuf>,
    /// For new rows: round each fill to its column's own levels or decimals
    #[arg(long)]
    round: bool,
    /// For new rows: also fill the gaps in the text columns that the model knows
    #[arg(long)]
    fill_text: bool,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        Files::default().reading([&self.model]).filling(&self.query, &self.output).writing(&self.stddev_out).check()?;
        let labelled = LabelledModel::open(&self.model)?;
        let query = Query::read(Source::open(&self.query)?, &self.reading.options(), &labelled)?;
        if labelled.model().is_for_lists() {
            self.check_for_ranker(&query)?;
        }
        if matches!(query, Query::Pairs(_)) {
            // Answers are not a filled copy: they leave out whatever else the query's lines hold.
            Files::default().reading([&self.query]).writing([&self.output]).check()?;
        }
        let mut output = outputs::create(&self.output)?;
        let mut deviations = self.stddev_out.as_deref().map(outputs::create).transpose()?;
        let mut work = Work::new(console);
        let warning = match query {
            Query::Pairs(_) if deviations.is_some() => {
                return Err(Failure::Usage("--stddev-out is for new rows; for pairs, give --stddev".into()));
            }
            Query::Pairs(_) if self.round || self.fill_text => {
                let option = if self.round { "--round" } else { "--fill-text" };
                return Err(Failure::Usage(format!("{option} is for new rows, and the query was read as pairs")));
            }
            Query::NewRows(_) if self.stddev && deviations.is_none() => {
                return Err(Failure::Usage("--stddev is for pairs; for new rows, give --stddev-out FILE".into()));
            }
            Query::Pairs(pairs) => {
                let answers = Answers { labelled: &labelled, verbatim_ids: self.verbatim_ids };
                let unseen =
                    outputs::write(&mut output, |output| answers.write_predictions(pairs, self.stddev, output))?;
                unseen.and_then(|pairs| sentences::unseen_pairs(&labelled, pairs))
            }
            Query::NewRows(rows) => self.fill(&mut work, &rows, &labelled, &mut output, deviations.as_mut())?,
            _ => return Err(mc_io::Error::new(self.query.display(), "this kind of query cannot be answered").into()),
        };
        work.warn(warning);
        outputs::finish(outputs::close([Some(output), deviations].into_iter().flatten())?)
    }

    /// Refuses what only a model of values can answer.
    fn check_for_ranker(&self, query: &Query) -> Result<()> {
        let cause = if matches!(query, Query::NewRows(_)) {
            "it cannot fill new rows; `matcomp recommend --new` lists for them, and --layout triplets reads pairs"
        } else if self.stddev || self.stddev_out.is_some() {
            "its scores have no standard deviation; for predictions that do, fit --for values"
        } else {
            return Ok(());
        };
        Err(mc_io::Error::new(self.model.display(), format!("this model was fitted for lists, so {cause}")).into())
    }

    /// Writes the filled rows. Gives a warning, if some of their columns got no fills.
    fn fill(
        &self,
        work: &mut Work<'_>,
        rows: &NewRows,
        labelled: &LabelledModel,
        output: &mut Output,
        deviations: Option<&mut Output>,
    ) -> Result<Option<String>> {
        let tables: Vec<&Output> = deviations.as_deref().into_iter().chain([&*output]).collect();
        work.meet_new_rows(rows, labelled, (self.round, self.fill_text), &tables);
        let grains = Grains::of_new_rows(rows, labelled);
        let options = FillOptions { rounding: self.round.then_some(&grains), fills_text: self.fill_text };
        let mut filling = Filling::of_new_rows(rows, labelled.model(), options);
        work.say(advice::rounding(&filling, &grains));
        outputs::write(output, |output| filling.write_fills(output))?;
        if let Some(output) = deviations {
            outputs::write(output, |output| filling.write_deviations(output))?;
        }
        Ok(filling.unfilled_columns())
    }
}
