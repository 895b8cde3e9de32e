use super::maybe::Maybe;
use super::reading::named;
use crate::failure::{Failure, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mc_io::internal::Purpose;
use mc_model::{Feedback, Settings};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Purpose")]
pub(crate) struct Aim {
    /// Predict values, or rank columns for `recommend` and `similar` [default: values, but lists for plain clicks]
    #[arg(long = "for", value_name = "PURPOSE", value_parser = purpose())]
    purpose: Option<Purpose>,
    /// With --for lists: what the values are, where the guess is wrong
    #[arg(long, value_parser = feedback())]
    feedback: Option<Feedback>,
}

impl Aim {
    /// Whether the user has said what the model is for.
    pub(crate) fn is_stated(&self) -> bool {
        self.purpose.is_some()
    }

    /// What to read the data for. A setting that a ranker has no use for shows that values are meant.
    pub(crate) fn purpose(&self, settings: &Settings, is_unordered: bool) -> Result<Purpose> {
        if self.feedback.is_some() && self.purpose != Some(Purpose::Lists) {
            return Err(Failure::Usage("--feedback is for a ranker; give --for lists too".into()));
        }
        let suits_lists = self.for_lists(settings.clone()).check();
        match self.purpose {
            Some(Purpose::Lists) => suits_lists.map(|()| Purpose::Lists).map_err(Failure::usage),
            Some(purpose) => Ok(purpose),
            None if suits_lists.is_err() || is_unordered => Ok(Purpose::Values),
            None => Ok(Purpose::Unstated),
        }
    }

    /// These settings, for a ranker.
    pub(crate) fn for_lists(&self, settings: Settings) -> Settings {
        settings.for_lists().maybe(self.feedback, Settings::with_feedback)
    }
}

pub(crate) fn purpose() -> impl TypedValueParser<Value = Purpose> {
    named(&[("values", Purpose::Values), ("lists", Purpose::Lists)])
}

pub(crate) fn feedback() -> impl TypedValueParser<Value = Feedback> {
    PossibleValuesParser::new(Feedback::ALL.iter().map(|kind| kind.name())).try_map(|name| name.parse::<Feedback>())
}
