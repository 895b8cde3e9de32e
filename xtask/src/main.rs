//! `cargo xtask`: regenerates the papers' tables and figures.

mod reproduce;

use clap::Parser;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    Reproduce(reproduce::Args),
}

fn main() -> ExitCode {
    // Inside the pool, a short parallel pass does not have to wake it from outside.
    let outcome = rayon::scope(|_| match Task::parse() {
        Task::Reproduce(args) => args.run(),
    });
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
