//! `matcomp`: fills the gaps in tables, ratings and pictures, with nothing to tune.
//!
//! ```sh
//! matcomp complete survey.xlsx -o survey-filled.xlsx
//! matcomp fit ratings.csv --for lists -o films.model && matcomp recommend films.model --top 5
//! ```
//!
//! `matcomp --help` lists the commands. This crate holds only their options and messages: `mc-io` reads and writes,
//! and `mc-model` fits.

mod commands;
mod console;
mod draws;
mod failure;
mod options;
mod outputs;
mod pages;
mod signals;

use clap::{CommandFactory, Parser, Subcommand};
use console::Console;
use failure::{Failure, Result};
use std::ffi::OsString;

/// Fill the gaps in tables, ratings and pictures, with nothing to tune.
#[derive(Debug, Parser)]
#[command(name = "matcomp", version, propagate_version = true, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only warnings and errors
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
    /// Threads to use; the result is the same for any number [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
enum Command {
    Complete(commands::complete::Args),
    Fit(commands::fit::Args),
    Predict(commands::predict::Args),
    Recommend(commands::recommend::Args),
    Similar(commands::similar::Args),
    Inpaint(commands::inpaint::Args),
    Separate(commands::separate::Args),
    Inspect(commands::inspect::Args),
    Completions(commands::completions::Args),
}

/// Runs the command with these arguments, of which the first is its name, and gives its exit code. It is all that a
/// process does: it takes over the signals, and must start before any other thread.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    pages::suit(0);
    let cli = Cli::parse_from(arguments);
    let console = Console::new(cli.quiet);
    signals::on_interrupt(outputs::abandon);
    match run(&cli, &console) {
        Ok(()) => 0,
        Err(Failure::Input(message)) => console.fail(&message, 1),
        Err(Failure::Usage(message)) => console.fail(&message, 2),
    }
}

fn run(cli: &Cli, console: &Console) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).build();
    pool.map_err(|error| Failure::Input(format!("cannot start threads: {error}")))?.install(|| match &cli.command {
        Command::Complete(args) => args.run(console),
        Command::Fit(args) => args.run(console),
        Command::Predict(args) => args.run(console),
        Command::Recommend(args) => args.run(console),
        Command::Similar(args) => args.run(console),
        Command::Inpaint(args) => args.run(console),
        Command::Separate(args) => args.run(console),
        Command::Inspect(args) => args.run(),
        Command::Completions(args) => args.run(Cli::command()),
    })
}
