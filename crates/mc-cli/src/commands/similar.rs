use crate::console::Console;
use crate::failure::Result;
use crate::options::{Listed, Maybe};
use crate::outputs;
use mc_io::internal::ranking;
use mc_io::internal::work::Work;
use mc_io::{LabelledModel, ReadOptions};
use std::path::PathBuf;

/// List the columns that are most like a column
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp similar films.model --column 50 --top 5")]
pub(crate) struct Args {
    /// A model from `fit`, best with --for lists
    model: PathBuf,
    /// Only this column's list; may be repeated [default: every column]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    column: Vec<String>,
    #[command(flatten)]
    listed: Listed,
    /// The encoding of the --among file, where the guess is wrong
    #[arg(long, requires = "among")]
    encoding: Option<String>,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        self.listed.check_files([&self.model])?;
        let labelled = LabelledModel::open(&self.model)?;
        let options = ReadOptions::new().maybe(self.encoding.as_deref(), ReadOptions::with_encoding);
        let mut work = Work::new(console);
        let listing = self.listed.listing(&mut work, &labelled, self.listed.open_among()?, &options)?;

        let mut output = outputs::create(&self.listed.output)?;
        let empty = outputs::write(&mut output, |output| listing.write_similar(&self.column, output))?;
        work.warn(empty.and_then(ranking::like_no_other));
        outputs::finish(outputs::close([output])?)
    }
}
