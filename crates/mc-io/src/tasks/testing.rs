//! Scoring a model on entries that played no part in its fit.

use super::answers::Score;
use super::ranking::ListScore;
use super::sentences;
use super::work::Work;
use crate::dataset::Dataset;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::saved::LabelledModel;
use crate::source::Source;
use mc_model::ListQuality;

/// A model's error on test entries, or how good a ranker's lists are. Without a test there is neither.
#[derive(Debug, Clone, Default)]
pub struct Tested {
    pub(super) rmse: Option<f64>,
    pub(super) lists: Option<ListQuality>,
}

impl Work<'_> {
    /// Reads a test file like `data`. Its warnings begin with its name, which tells them from the data's.
    pub(super) fn read_test(&mut self, source: Source, data: &Dataset, options: &ReadOptions) -> Result<Dataset> {
        let test = self.reading(|| data.read_alike(source, options))?;
        self.say([sentences::reading(&test)]);
        self.warn(test.warnings().iter().map(|warning| format!("{}: {warning}", test.name())));
        Ok(test)
    }

    /// Scores the model, and says how it did.
    pub(super) fn test(&mut self, labelled: &LabelledModel, test: &Dataset) -> mc_model::Result<Tested> {
        if labelled.model().is_for_lists() {
            let score = ListScore::of(labelled, test)?;
            self.say(score.sentences());
            self.warn(score.warnings());
            return Ok(Tested { lists: score.quality, rmse: None });
        }
        let score = Score::of(labelled, test)?;
        self.say([sentences::score(score)]);
        self.warn(sentences::unseen_pairs(labelled, score.unseen));
        Ok(Tested { lists: None, rmse: Some(score.rmse) })
    }
}
