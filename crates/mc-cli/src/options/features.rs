use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::report::{Seconds, timed};
use mc_io::internal::sentences;
use mc_io::internal::side_features::{self, Side, SideFeatures};
use mc_io::{Dataset, LabelledModel, ReadOptions, Source};
use mc_model::{Settings, Warning};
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

/// The files of features, once they are read.
pub(crate) struct FeatureFiles(Vec<SideFeatures>);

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

    /// `settings`, for a fit that can take these features.
    pub(crate) fn settings(&self, settings: Settings) -> Result<Settings> {
        let settings = settings.with_side_features(self.paths().next().is_some());
        settings.check().map_err(Failure::usage)?;
        Ok(settings)
    }

    /// Reads and checks the files. This comes before the fit, so that a fault does not cost the wait for one.
    pub(crate) fn read(
        &self,
        console: &Console,
        seconds: &mut Seconds,
        data: &Dataset,
        options: &ReadOptions,
    ) -> Result<FeatureFiles> {
        let mut files = Vec::new();
        for (path, side) in [(&self.row_features, Side::Rows), (&self.column_features, Side::Columns)] {
            let Some(path) = path else { continue };
            let read = || SideFeatures::read(Source::open(path)?, side, data, options);
            let file = timed(&mut seconds.read, || console.while_busy("Reading", read))?;
            console.say(file.reading());
            console.warn_of_each(&file.warnings);
            files.push(file);
        }
        Ok(FeatureFiles(files))
    }
}

impl FeatureFiles {
    /// The model with the features. It says what they gave, and adds its warnings to those for the report.
    pub(crate) fn add_to(
        &self,
        mut labelled: LabelledModel,
        console: &Console,
        seconds: &mut Seconds,
        warnings: &mut Vec<String>,
    ) -> Result<LabelledModel> {
        if self.0.is_empty() {
            return Ok(labelled);
        }
        for file in &self.0 {
            labelled = timed(&mut seconds.fit, || console.while_busy("Learning features", || file.add_to(labelled)))?;
            warnings.extend_from_slice(&file.warnings);
        }
        console.say_each(side_features::gains(labelled.model()));

        let still_empty = labelled.model().summary().warnings.iter().filter(|warning| features_may_mend(warning));
        let still_empty: Vec<String> = still_empty.map(|it| sentences::explain(it, labelled.columns())).collect();
        console.warn_of_each(&still_empty);
        warnings.extend(still_empty);
        Ok(labelled)
    }
}

/// Whether a fit's warning must wait until its features have been added.
pub(crate) fn features_may_mend(warning: &Warning) -> bool {
    matches!(warning, Warning::EmptyRows(_) | Warning::EmptyColumns(_))
}
