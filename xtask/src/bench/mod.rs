//! `cargo xtask bench`: time to equal accuracy beside other tools, and how time and memory grow.

mod growth;
mod matcomp;
mod races;

use crate::Result;
use crate::peers::scratch;
use crate::suite::{Args, Group, When};
use mc_io::internal::Chart;

const GROUPS: &[Group<Option<Chart>>] = &[
    ("exact", When::Always, races::exact),
    ("ratings", When::WithData, races::ratings),
    ("robust", When::Always, races::robust),
    ("gpg", When::Always, races::gpg),
    ("growth", When::Always, growth::entries_and_threads),
    ("memory", When::Always, growth::memory),
    ("netflix", When::Never, growth::netflix),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    matcomp::build()?;
    let charts: Vec<Chart> = args.run(GROUPS)?.into_iter().flatten().collect();
    if !charts.is_empty() {
        std::fs::write(scratch("bench.svg")?, Chart::svg("Seconds to equal accuracy, on one thread", &charts))?;
        eprintln!("\nThe plot is target/peers/bench.svg.");
    }
    Ok(())
}
