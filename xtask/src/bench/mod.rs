//! `cargo xtask bench`: time to equal accuracy beside other tools, and how time and memory grow.

mod growth;
mod lists;
mod matcomp;
mod noisy;
mod python;
mod races;
mod tables;

use crate::Result;
use crate::peers::scratch;
use crate::suite::{Args, Group, When};
use mc_io::internal::Chart;

const GROUPS: &[Group<Option<Chart>>] = &[
    ("exact", When::Always, races::exact),
    ("noisy", When::Always, noisy::races),
    ("sweep", When::Never, noisy::sweep),
    ("ratings", When::WithData, races::ratings),
    ("lists", When::WithData, lists::against_implicit),
    ("clicks", When::Always, lists::growth),
    ("tables", When::WithData, tables::real),
    ("long", When::Always, tables::long),
    ("robust", When::Always, races::robust),
    ("gpg", When::Always, races::gpg),
    ("growth", When::Always, growth::entries_and_threads),
    ("memory", When::Always, growth::memory),
    ("python", When::WithData, python::beside_the_command),
    ("netflix", When::Never, growth::netflix),
];

/// A measurement in seconds.
type Timed<'a> = Box<dyn Fn() -> Result<f64> + 'a>;

/// The least time of each over some rounds. They take turns, so that a slow spell of the machine favours none.
fn least_of(rounds: usize, runs: &[Timed<'_>]) -> Result<Vec<f64>> {
    let mut least = vec![f64::INFINITY; runs.len()];
    for _ in 0..rounds {
        for (least, run) in least.iter_mut().zip(runs) {
            *least = least.min(run()?);
        }
    }
    Ok(least)
}

pub(crate) fn run(args: &Args) -> Result<()> {
    matcomp::build()?;
    let charts: Vec<Chart> = args.run(GROUPS)?.into_iter().flatten().collect();
    if !charts.is_empty() {
        std::fs::write(scratch("bench.svg")?, Chart::svg("Seconds to equal accuracy, on one thread", &charts))?;
        eprintln!("\nThe plot is target/peers/bench.svg.");
    }
    Ok(())
}
