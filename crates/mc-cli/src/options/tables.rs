use super::solving::Solving;
use crate::failure::{Failure, Result};
use mc_model::Settings;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Tables")]
pub(crate) struct Tables {
    /// Also fill the gaps in text columns whose labels repeat; a saved model can then do so too
    #[arg(long)]
    pub(crate) fill_text: bool,
    /// Make no use of the order of the rows or columns, even where neighbours would help
    #[arg(long)]
    pub(crate) unordered: bool,
}

impl Tables {
    /// The settings of `solving`, with these.
    pub(crate) fn settings(&self, solving: &Solving) -> Result<Settings> {
        let settings = solving.settings()?.with_fill_text(self.fill_text).with_unordered(self.unordered);
        settings.check().map_err(Failure::usage)?;
        Ok(settings)
    }
}
