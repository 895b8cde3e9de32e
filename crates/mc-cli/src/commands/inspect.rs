use crate::failure::Result;
use crate::options::{Reading, purpose};
use crate::outputs;
use mc_io::internal::Purpose;
use mc_io::internal::inspection::inspect;
use std::path::PathBuf;

/// Say how a data file is read and whether it has enough values, or what a model holds
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp inspect ratings.csv")]
pub(crate) struct Args {
    /// Data, a model, a picture or a folder of frames; - for standard input
    file: PathBuf,
    /// Read data as `fit` does with this option
    #[arg(long = "for", value_name = "PURPOSE", value_parser = purpose())]
    purpose: Option<Purpose>,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self) -> Result<()> {
        let lines = inspect(&self.file, self.purpose.unwrap_or(Purpose::Unstated), &self.reading.options())?;
        outputs::print((lines.join("\n") + "\n").as_bytes())
    }
}
