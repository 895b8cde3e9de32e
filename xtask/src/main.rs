//! `cargo xtask`: regenerates the papers' tables and figures, and the measurements in the manual.
//!
//! The alias reaches this program through `xtask/launcher`, which builds it optimised.

mod accuracy;
mod bench;
mod list_sets;
mod peers;
mod real_tables;
mod reproduce;
mod sets;
mod suite;

use clap::Parser;
use std::process::ExitCode;

type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    Reproduce(reproduce::Args),
    /// Measure the default solver's errors: ratings, cold-starts, forests, lists, series, tables, draws, dino,
    /// pictures, noisy, exact, scarce, large
    Accuracy(suite::Args),
    /// Race other tools, and measure growth: exact, noisy, sweep, ratings, lists, clicks, tables, long, robust, gpg,
    /// growth, memory, python, netflix
    Bench(suite::Args),
}

fn main() -> ExitCode {
    // Inside the pool, a short parallel pass does not have to wake it from outside.
    let outcome = rayon::scope(|_| match Task::parse() {
        Task::Reproduce(args) => args.run(),
        Task::Accuracy(args) => accuracy::run(&args),
        Task::Bench(args) => bench::run(&args),
    });
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
