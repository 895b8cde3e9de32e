//! From data to a model, told in plain words.

use super::held_out::HeldOut;
use super::side_features::{self, Side, SideFeatures};
use super::testing::Tested;
use super::work::{Failure, Given, Work};
use super::{advice, error_table, ranking, sentences};
use crate::dataset::{Dataset, Purpose};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::output::Output;
use crate::saved::LabelledModel;
use mc_model::{Feedback, Model, Settings, Warning};

/// All that a user can ask of a fit that is to be kept.
#[derive(Debug)]
pub struct Request {
    /// Entries, clicks or a table.
    pub data: Given,
    /// Other entries, to score the model on.
    pub test: Option<Given>,
    /// What is known of the rows, and of the columns.
    pub features: Vec<(Side, Given)>,
    /// How to read all of those.
    pub options: ReadOptions,
    /// How to fit.
    pub settings: Settings,
    /// What the model is for, if the user has said.
    pub purpose: Option<Purpose>,
    /// What the values are, if the model is for lists and the user has said.
    pub feedback: Option<Feedback>,
    /// Whether text is [filled if it has gaps](filling_any_text), though the settings do not ask for that.
    pub fills_any_text: bool,
}

/// A model, its data, and how it did on the test.
#[derive(Debug)]
pub struct Fitted {
    /// The model, with any features.
    pub labelled: LabelledModel,
    /// What it was fitted to.
    pub data: Dataset,
    /// Its score.
    pub tested: Tested,
}

/// These settings, for a ranker.
pub fn for_lists(settings: Settings, feedback: Option<Feedback>) -> Settings {
    match feedback {
        Some(feedback) => settings.for_lists().with_feedback(feedback),
        None => settings.for_lists(),
    }
}

/// The settings that also fill text, if some of a table's labels are missing and the others allow it.
pub fn filling_any_text(data: &Dataset, settings: Settings) -> Settings {
    let with_text = settings.clone().with_fill_text(true);
    if advice::lacks_labels(data) && with_text.check().is_ok() { with_text } else { settings }
}

/// What to read the data for, if the user has not said. A setting that a ranker has no use for shows that values are meant.
fn implied_purpose(settings: &Settings) -> Purpose {
    let suits_lists = settings.clone().for_lists().check().is_ok();
    if suits_lists && !settings.is_unordered() { Purpose::Unstated } else { Purpose::Values }
}

/// Whether a fit's warning must wait until its features have been added.
fn features_may_mend(warning: &Warning) -> bool {
    matches!(warning, Warning::EmptyRows(_) | Warning::EmptyColumns(_))
}

impl Work<'_> {
    /// Reads, fits and tests. Every file is read first, so that a fault does not cost the wait for a fit.
    pub fn fit(&mut self, request: Request) -> Result<Fitted, Failure> {
        let Request { data, test, features, options, settings, purpose: stated, feedback, fills_any_text } = request;
        let settings = settings.with_side_features(!features.is_empty());
        let purpose = stated.unwrap_or_else(|| implied_purpose(&settings));
        let mut data = self.read(|| {
            // Only a table has text to fill, though a panel's lines may look like entries.
            if settings.fills_text() {
                Dataset::read_table(data.open()?, &options)
            } else {
                Dataset::read_for(purpose, data.open()?, &options)
            }
        })?;
        let is_for_lists = purpose == Purpose::Lists || data.holds_clicks();
        let settings = if is_for_lists { for_lists(settings, feedback) } else { settings };
        let settings = if fills_any_text { filling_any_text(&data, settings) } else { settings };
        let test = test.map(|test| self.read_test(test.open()?, &data, &options)).transpose()?;
        let features = self.read_features(features, &data, &options)?;

        let labelled = self.fit_data(&mut data, &settings)?;
        if settings.fills_text() {
            self.warn(advice::no_categories(&data));
        } else if !is_for_lists {
            self.say(advice::text_fitting(&data));
        }
        if !is_for_lists && stated.is_none() {
            self.warn(ranking::values_rank_nothing(&data, &data.observed()?));
        }
        let labelled = self.add_features(labelled, &features)?;
        let tested = test.map(|test| self.test(&labelled, &test)).transpose()?.unwrap_or_default();
        Ok(Fitted { labelled, data, tested })
    }

    /// Fits a table whose gaps are to be filled, and written to these `outputs`.
    pub fn fit_to_fill(
        &mut self,
        data: &mut Dataset,
        settings: &Settings,
        outputs: &[&Output],
    ) -> Result<LabelledModel, Failure> {
        self.warn(advice::nothing_to_fill(data, settings.fills_text()));
        if settings.fills_text() {
            self.warn(advice::on_text_of_fitted_rows(data, outputs.iter().copied()));
        }
        self.fit_data(data, settings)
    }

    fn fit_data(&mut self, data: &mut Dataset, settings: &Settings) -> Result<LabelledModel, Failure> {
        let observed = self.sort(data)?;
        let model =
            self.fitting("Fitting", |show| Model::fit_table_watched(&observed, data.categories(), settings, show))?;
        let summary = model.summary();
        self.say(sentences::fit(summary, self.seconds.fit));
        self.say(error_table::lines(&HeldOut::of(summary, data.columns())));
        self.say(error_table::lopsided_columns(summary, &observed, data.columns()));
        if summary.categories.is_empty() {
            self.say(sentences::unused_categories(data));
        }
        let are_due = summary.warnings.iter().filter(|it| !(settings.expects_features() && features_may_mend(it)));
        self.warn(are_due.map(|warning| sentences::explain(warning, data.columns())));
        self.warn(advice::twin_labels(&model));
        Ok(LabelledModel::of(model, data)?)
    }

    fn read_features(
        &mut self,
        given: Vec<(Side, Given)>,
        data: &Dataset,
        options: &ReadOptions,
    ) -> Result<Vec<SideFeatures>> {
        let mut files = Vec::new();
        for (side, given) in given {
            let file = self.reading(|| SideFeatures::read(given.open()?, side, data, options))?;
            self.say([file.reading()]);
            self.warn(&file.warnings);
            files.push(file);
        }
        Ok(files)
    }

    /// The model with the features. It says what they gave.
    fn add_features(&mut self, mut labelled: LabelledModel, files: &[SideFeatures]) -> Result<LabelledModel> {
        if files.is_empty() {
            return Ok(labelled);
        }
        for file in files {
            labelled = self.fitting("Learning features", |_| file.add_to(labelled))?;
        }
        self.say(side_features::gains(labelled.model()));
        let still_empty = labelled.model().summary().warnings.iter().filter(|warning| features_may_mend(warning));
        self.warn(still_empty.map(|warning| sentences::explain(warning, labelled.columns())));
        Ok(labelled)
    }
}
