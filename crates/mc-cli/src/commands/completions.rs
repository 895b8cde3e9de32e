use crate::failure::Result;
use crate::outputs;

/// Print a script that makes a shell complete matcomp's commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(matcomp completions bash)")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(&self, mut command: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "matcomp", &mut script);
        outputs::print(&script)
    }
}
