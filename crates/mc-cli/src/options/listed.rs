use crate::failure::{Failure, Result};
use mc_io::internal::clashes::Files;
use mc_io::internal::lists::Listing;
use mc_io::internal::work::Work;
use mc_io::{LabelledModel, ReadOptions, Source};
use std::path::{Path, PathBuf};

/// The options of every command that writes lists.
#[derive(Debug, clap::Args)]
pub(crate) struct Listed {
    /// How many columns in each list
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// List only these columns: one id a line, or a table whose first column has them
    #[arg(long, value_name = "FILE")]
    pub(crate) among: Option<PathBuf>,
    /// Where to write the lists, as CSV, TSV, xlsx or Parquet
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    pub(crate) output: PathBuf,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
}

impl Listed {
    /// Checks that these files and the command's other `inputs` do not clash.
    pub(crate) fn check_files<'a>(&'a self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let inputs: Vec<&PathBuf> = inputs.into_iter().chain(&self.among).collect();
        if inputs.iter().filter(|path| path.as_path() == Path::new("-")).count() > 1 {
            return Err(Failure::Usage("standard input is given for two files, and can be read only once".into()));
        }
        Ok(Files::default().reading(inputs).writing([&self.output]).check()?)
    }

    /// Opens the file of `--among`. A file that is not there should not cost the wait for a fit.
    pub(crate) fn open_among(&self) -> Result<Option<Source>> {
        Ok(self.among.as_ref().map(Source::open).transpose()?)
    }

    /// The lists of a model, kept to the columns that are named in `among`.
    pub(crate) fn listing<'a>(
        &self,
        work: &mut Work<'_>,
        labelled: &'a LabelledModel,
        among: Option<Source>,
        options: &ReadOptions,
    ) -> Result<Listing<'a>> {
        let listing = Listing::new(labelled, self.top, self.verbatim_ids);
        let Some(source) = among else { return Ok(listing) };
        let (listing, warnings) = listing.among(source, options)?;
        work.warn(warnings);
        Ok(listing)
    }
}
