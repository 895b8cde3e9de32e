use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::fitting;
use crate::options::{Features, Listed, Maybe, Reading, feedback};
use crate::outputs;
use crate::report::Seconds;
use mc_io::internal::lists::{self, ModelOrData, NewPeople};
use mc_io::internal::{ranking, sentences};
use mc_io::{Dataset, LabelledModel, Source};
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

        let labelled = match input {
            ModelOrData::Data(source) => self.fit(console, source)?,
            ModelOrData::Model(labelled) => {
                self.refuse_options_for_data()?;
                console.warn_of_each(sentences::lists_people(&labelled));
                console.say_each(ranking::better_lists(&labelled));
                *labelled
            }
        };
        let listing = self.listed.listing(console, &labelled, among, &options)?;
        let empty = if let Some(source) = new {
            let people = NewPeople::read(source, &options, &labelled)?;
            console.say(sentences::reading(people.data()));
            console.warn_of_each(people.warnings());
            outputs::write(&mut output, |output| listing.write_for_new(&people, &self.row, output))?
        } else {
            console.warn_of_each(sentences::unseen_rows(&labelled, &self.row));
            outputs::write(&mut output, |output| listing.write_for_rows(&self.row, output))?
        };
        console.warn_of_each(empty.and_then(ranking::empty_lists));
        outputs::finish(outputs::close([output])?)
    }

    /// Fits a ranker, as `fit --for lists` does.
    fn fit(&self, console: &Console, source: Source) -> Result<LabelledModel> {
        let settings = self
            .features
            .settings(Settings::new())?
            .for_lists()
            .maybe(self.feedback, Settings::with_feedback)
            .maybe(self.seed, Settings::with_seed);
        let mut seconds = Seconds::default();
        let mut data =
            fitting::read(console, &mut seconds, || Dataset::read_for_lists(source, &self.reading.options()))?;
        let features = self.features.read(console, &mut seconds, &data, &self.reading.options())?;
        let fitted = fitting::fit(console, &mut seconds, &mut data, &settings)?;
        features.add_to(LabelledModel::of(fitted.model, &data)?, console, &mut seconds, &mut Vec::new())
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
