use crate::failure::{Failure, Result};
use mc_io::internal::side_features::Side;
use mc_io::internal::work::Given;
use mc_model::Settings;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Ids with no entries")]
pub(crate) struct Features {
    /// A table of the rows' ids and what is known of each, which predicts those that have no entries
    #[arg(long, value_name = "FILE")]
    row_features: Option<PathBuf>,
    /// The same for the columns
    #[arg(long, value_name = "FILE")]
    column_features: Option<PathBuf>,
}

impl Features {
    /// The files that are read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.row_features.iter().chain(&self.column_features)
    }

    /// The names of the options that were given.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        let rows = self.row_features.as_ref().map(|_| "--row-features");
        rows.into_iter().chain(self.column_features.as_ref().map(|_| "--column-features"))
    }

    /// Checks that a fit with these settings can take the features.
    pub(crate) fn check(&self, settings: &Settings) -> Result<()> {
        settings.clone().with_side_features(self.paths().next().is_some()).check().map_err(Failure::usage)
    }

    /// Each file, and whose features it has.
    pub(crate) fn files(&self) -> Vec<(Side, Given)> {
        let sides = [(Side::Rows, &self.row_features), (Side::Columns, &self.column_features)];
        sides.into_iter().filter_map(|(side, path)| Some((side, Given::Path(path.clone()?)))).collect()
    }
}
