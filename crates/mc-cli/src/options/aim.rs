use super::reading::named;
use crate::failure::{Failure, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mc_io::internal::{Purpose, fitting};
use mc_model::{Feedback, Settings};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Purpose")]
pub(crate) struct Aim {
    /// Predict values, or rank columns for `recommend` and `similar` [default: values, but lists for plain clicks]
    #[arg(long = "for", value_name = "PURPOSE", value_parser = purpose())]
    pub(crate) purpose: Option<Purpose>,
    /// With --for lists: what the values are, where the guess is wrong
    #[arg(long, value_parser = feedback())]
    pub(crate) feedback: Option<Feedback>,
}

impl Aim {
    /// Checks that the options suit each other, and these settings.
    pub(crate) fn check(&self, settings: &Settings) -> Result<()> {
        if self.purpose == Some(Purpose::Lists) {
            return fitting::for_lists(settings.clone(), self.feedback).check().map_err(Failure::usage);
        }
        if self.feedback.is_some() {
            return Err(Failure::Usage("--feedback is for a ranker; give --for lists too".into()));
        }
        Ok(())
    }
}

pub(crate) fn purpose() -> impl TypedValueParser<Value = Purpose> {
    named(&[("values", Purpose::Values), ("lists", Purpose::Lists)])
}

pub(crate) fn feedback() -> impl TypedValueParser<Value = Feedback> {
    PossibleValuesParser::new(Feedback::ALL.iter().map(|kind| kind.name())).try_map(|name| name.parse::<Feedback>())
}
