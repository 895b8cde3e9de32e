use crate::console::Console;
use crate::failure::Result;
use crate::outputs;
use mc_io::LabelledModel;
use mc_io::internal::answers::Answers;
use mc_io::internal::clashes::Files;
use mc_io::internal::sentences;
use std::path::PathBuf;

/// List each row's best columns, among those that it has no value for
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  matcomp recommend films.model --top 5 --row 196")]
pub(crate) struct Args {
    /// A model from `fit`
    model: PathBuf,
    /// How many columns for each row
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Only this row; may be repeated [default: every row]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    row: Vec<String>,
    /// Where to write lines of row, column and prediction, as CSV, TSV or xlsx
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Put no apostrophe before an id that a spreadsheet would take for a formula
    #[arg(long)]
    verbatim_ids: bool,
}

impl Args {
    pub(crate) fn run(&self, console: &Console) -> Result<()> {
        Files::default().reading([&self.model]).writing([&self.output]).check()?;
        let labelled = LabelledModel::open(&self.model)?;
        console.warn_of_each(sentences::lists_people(&labelled));
        console.warn_of_each(sentences::unseen_rows(&labelled, &self.row));

        let mut output = outputs::create(&self.output)?;
        let answers = Answers { labelled: &labelled, verbatim_ids: self.verbatim_ids };
        outputs::write(&mut output, |output| answers.write_lists(&self.row, self.top, output))?;
        outputs::finish(outputs::close([output])?)
    }
}
