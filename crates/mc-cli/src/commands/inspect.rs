use crate::failure::Result;
use crate::options::Reading;
use crate::outputs;
use mc_io::internal::inspection::inspect;
use std::path::PathBuf;

/// Say how a data file is read and whether it has enough values, or what a model holds
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp inspect ratings.csv")]
pub(crate) struct Args {
    /// Data, a model, a picture or a folder of frames; - for standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub(crate) fn run(&self) -> Result<()> {
        let lines = inspect(&self.file, &self.reading.options())?;
        outputs::print((lines.join("\n") + "\n").as_bytes())
    }
}
