//! Long-tailed noisy ratings, from a million entries to Netflix's hundred million.

use super::matcomp::{self, Report};
use crate::Result;
use crate::peers::scratch;
use crate::suite::{Args, header};
use mc_eval::Synthetic;
use mc_io::Chart;

/// FaNCL-acc at rank 15, of which the weight keeps every direction.
fn fancl(steps: usize, threads: usize) -> Result<Report> {
    let solver = "--solver fancl-acc --penalty tnn --theta 15 --lambda 1 --max-rank 15 --raw --tol 0";
    matcomp::fit(&format!("{solver} --max-iter {steps}"), threads)
}

/// The seconds of one step, from the difference of two runs, and the longer run's report.
fn step(threads: usize) -> Result<(f64, Report)> {
    let (short, long) = (fancl(4, threads)?, fancl(20, threads)?);
    Ok(((long.timing().seconds - short.timing().seconds) / 16.0, long))
}

/// Writes `entries` training values of rank 15, with noise of deviation 1 and three decimals, and 100,000 to test on.
fn pose(shape: (usize, usize), entries: usize, seed: u64) -> Result<()> {
    let recipe = Synthetic::new(shape, 15).with_entries(entries + 100_000).with_long_tails().with_noise(1.0);
    let observed = recipe.generate(seed)?.observed;
    let split = mc_eval::split(&observed, 1e5 / observed.len() as f64, seed)?;
    drop(observed);
    for (name, part) in [("train.csv", split.train), ("test.csv", split.test)] {
        matcomp::write(name, &part.map(|_, _, value| (value * 1000.0).round() / 1000.0)?)?;
    }
    Ok(())
}

pub(super) fn entries_and_threads(args: &Args) -> Result<Option<Chart>> {
    header(&["Shape", "Entries", "FaNCL-acc step, s", "Peak GB", "Million lines read a second"]);
    let mut last = 0.0;
    for (shape, millions) in [((10_000, 2000), 1), ((100_000, 20_000), 1), ((100_000, 20_000), 10)] {
        pose(shape, millions * 1_000_000, args.seed)?;
        let (seconds, report) = step(1)?;
        let (peak, rate) = (report.peak_gigabytes, millions as f64 / report.number("/seconds/read"));
        println!("| {} x {} | {millions} million | {seconds:.3} | {peak:.3} | {rate:.1} |", shape.0, shape.1);
        last = seconds;
    }

    println!();
    header(&["10 million entries", "One thread, s", "Two threads, s", "Ratio", "The same model"]);
    let model = || std::fs::read(scratch("model")?).map_err(crate::Error::from);
    let compare = |name: &str, slow: f64, fast: &dyn Fn() -> Result<f64>| {
        let (before, fast) = (model()?, fast()?);
        println!("| {name} | {slow:.3} | {fast:.3} | {:.2} | {} |", slow / fast, before == model()?);
        Ok::<_, crate::Error>(())
    };
    let auto = |threads| Ok(matcomp::fit("", threads)?.timing().seconds);
    compare("A FaNCL-acc step", last, &|| Ok(step(2)?.0))?;
    compare("The whole default fit", auto(1)?, &|| auto(2))?;
    Ok(None)
}

pub(super) fn netflix(args: &Args) -> Result<Option<Chart>> {
    pose((480_189, 17_770), 100_000_000, args.seed)?;
    header(&["Two threads", "File to model, s", "Peak GB", "Test RMSE", "FaNCL-acc step, s"]);
    let (report, step) = (matcomp::fit("", 2)?, step(2)?.0);
    let (seconds, peak, rmse) = (report.seconds, report.peak_gigabytes, report.timing().rmse);
    println!("| Netflix's shape | {seconds:.0} | {peak:.2} | {rmse:.3} | {step:.1} |");
    std::fs::remove_file(scratch("train.csv")?)?;
    Ok(None)
}
