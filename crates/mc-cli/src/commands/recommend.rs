use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::options::{Features, Listed, Maybe, Reading, feedback};
use crate::outputs;
use mc_io::internal::fitting::Request;
use mc_io::internal::lists::{self, ModelOrData, NewPeople};
use mc_io::internal::work::{Given, Work};
use mc_io::internal::{Purpose, ranking, sentences};
use mc_io::{LabelledModel, Source};
use mc_model::{Feedback, Settings};
use std::path::PathBuf;

/// List each row's best columns, among those that it has no entry for
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  matcomp recommend clicks.csv --top 5 -o lists.csv\n  matcomp recommend films.model --row 196 --among in-stock.txt\n  matcomp recommend films.model --new visitors.csv"
)]
pub(crate) struct Args {
    /// A model from `fit`, or clicks or ratings to fit one to; - for standard input
    #[arg(value_name = "MODEL_OR_DATA")]
    input: PathBuf,
    /// Only this row; may be repeated [default: every row]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    row: Vec<String>,
    /// List for the people in this file of clicks or entries instead, whom the model need not have seen
    #[arg(long, value_name = "FILE")]
    new: Option<PathBuf>,
    #[command(flatten)]
    listed: Listed,
    /// For data: what the values are, where the guess is wrong
    #[arg(long, value_parser = feedback())]
    feedback: Option<Feedback>,
    /// For data: seeds all that is random [default: 0]
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    features: Features,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        self.listed.check_files([&self.input].into_iter().chain(&self.new).chain(self.features.paths()))?;
        let options = self.reading.options();
        let input = ModelOrData::open(&self.input)?;
        let new = self.new.as_ref().map(Source::open).transpose()?;
        let among = self.listed.open_among()?;
        let mut output = outputs::create(&self.listed.output)?;
        lists::check_writable(&output)?;

        let mut work = Work::new(console);
        let labelled = match input {
            ModelOrData::Data(source) => self.fit(&mut work, source)?,
            ModelOrData::Model(labelled) => {
                self.refuse_options_for_data()?;
                work.warn(sentences::lists_people(&labelled));
                work.say(ranking::better_lists(&labelled));
                *labelled
            }
        };
        let listing = self.listed.listing(&mut work, &labelled, among, &options)?;
        let empty = if let Some(source) = new {
            let people = NewPeople::read(source, &options, &labelled)?;
            work.say([sentences::reading(people.data())]);
            work.warn(people.warnings());
            outputs::write(&mut output, |output| listing.write_for_new(&people, &self.row, output))?
        } else {
            work.warn(sentences::unseen_rows(&labelled, &self.row));
            outputs::write(&mut output, |output| listing.write_for_rows(&self.row, output))?
        };
        work.warn(empty.and_then(ranking::empty_lists));
        outputs::finish(outputs::close([output])?)
    }

    /// Fits a ranker, as `fit --for lists` does.
    fn fit(&self, work: &mut Work<'_>, source: Source) -> Result<LabelledModel> {
        let request = Request {
            data: Given::Source(source),
            test: None,
            features: self.features.files(),
            options: self.reading.options(),
            settings: Settings::new().maybe(self.seed, Settings::with_seed),
            purpose: Some(Purpose::Lists),
            feedback: self.feedback,
            fills_any_text: false,
        };
        Ok(work.fit(request)?.labelled)
    }

    /// An option that would do nothing must not seem to have worked.
    fn refuse_options_for_data(&self) -> Result<()> {
        let for_fitting = [("--feedback", self.feedback.is_some()), ("--seed", self.seed.is_some())];
        let mut idle: Vec<&str> =
            for_fitting.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name).collect();
        idle.extend(self.features.given());
        if self.new.is_none() {
            let applies_to_among = |name: &str| name == "--encoding" && self.listed.among.is_some();
            idle.extend(self.reading.given().filter(|name| !applies_to_among(name)));
        }
        match idle.first() {
            Some(name) => Err(Failure::Usage(format!("{name} is for data, and {} is a model", self.input.display()))),
            None => Ok(()),
        }
    }
}
