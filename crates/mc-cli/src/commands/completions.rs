use crate::failure::Result;
use clap::CommandFactory;
use mc_io::Output;

/// Print a script that makes a shell complete matcomp's commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(matcomp completions bash)")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(&self) -> Result<()> {
        let (mut script, mut output) = (Vec::new(), Output::create("-")?);
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "matcomp", &mut script);
        output.put(&script)?;
        Ok(output.finish()?)
    }
}
