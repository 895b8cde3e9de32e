//! Long-tailed noisy ratings, from a million entries to Netflix's hundred million.

use super::matcomp::{self, Report};
use crate::Result;
use crate::peers::scratch;
use crate::suite::{Args, header};
use mc_eval::Synthetic;
use mc_io::internal::Chart;

const RANK: usize = 15;
const RUNS: usize = 3;

/// FaNCL-acc at a fixed rank, of which the weight keeps every direction.
fn fancl_options(rank: usize, steps: usize) -> String {
    format!(
        "--solver fancl-acc --penalty tnn --theta {rank} --lambda 1 --max-rank {rank} --raw --tol 0 --max-iter {steps}"
    )
}

/// The seconds of one step, from the difference of a short run and a long one, and the long run's report. Each time
/// is the least of `runs`.
fn step(threads: usize, runs: usize) -> Result<(f64, Report)> {
    let fancl = |steps, threads| matcomp::fit(&fancl_options(RANK, steps), threads);
    let (mut short, mut long) = (f64::INFINITY, fancl(20, threads)?);
    for run in 0..runs {
        short = short.min(fancl(4, threads)?.timing().seconds);
        let again = (run + 1 < runs).then(|| fancl(20, threads)).transpose()?;
        long = again.filter(|again| again.timing().seconds < long.timing().seconds).unwrap_or(long);
    }
    Ok(((long.timing().seconds - short) / 16.0, long))
}

/// Writes `entries` training values of rank 15, with noise of deviation 1 and three decimals, and 100,000 to test on.
fn pose(shape: (usize, usize), entries: usize, seed: u64) -> Result<()> {
    let recipe = Synthetic::new(shape, RANK).with_entries(entries + 100_000).with_long_tails().with_noise(1.0);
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
    for (shape, millions) in
        [((10_000, 2000), 1), ((100_000, 2000), 10), ((100_000, 20_000), 1), ((100_000, 20_000), 10)]
    {
        pose(shape, millions * 1_000_000, args.seed)?;
        let (seconds, report) = step(1, RUNS)?;
        let (peak, rate) = (report.peak_gigabytes, millions as f64 / report.number("/seconds/read"));
        println!("| {} x {} | {millions} million | {seconds:.4} | {peak:.3} | {rate:.1} |", shape.0, shape.1);
        last = seconds;
    }

    println!();
    header(&["10 million entries", "One thread, s", "Two threads, s", "Ratio", "The same model"]);
    for (name, options, times) in [
        ("A FaNCL-acc step", fancl_options(RANK, 4), Some([last, step(2, RUNS)?.0])),
        ("The whole default fit", String::new(), None),
    ] {
        let (mut least, mut models) = ([f64::INFINITY; 2], Vec::new());
        for threads in [1, 2].repeat(if times.is_some() { 1 } else { RUNS }) {
            least[threads - 1] = least[threads - 1].min(matcomp::fit(&options, threads)?.timing().seconds);
            models.push(std::fs::read(scratch("model")?)?);
        }
        let ([slow, fast], same) = (times.unwrap_or(least), models.iter().all(|model| *model == models[0]));
        println!("| {name} | {slow:.3} | {fast:.3} | {:.2} | {same} |", slow / fast);
    }
    Ok(None)
}

/// A matrix whose dense form would take 320 GB.
pub(super) fn memory(args: &Args) -> Result<Option<Chart>> {
    let problem = Synthetic::new((200_000, 200_000), 10).with_entries(10_000_000).generate(args.seed)?;
    matcomp::write("train.csv", &problem.observed)?;
    let report = matcomp::run(&format!("fit train.csv --layout triplets -o model {}", fancl_options(10, 50)), 2)?;
    header(&["Two threads", "50 FaNCL-acc steps, s", "Peak GB"]);
    println!("| 200,000 square, rank 10 | {:.1} | {:.2} |", report.timing().seconds, report.peak_gigabytes);
    Ok(None)
}

pub(super) fn netflix(args: &Args) -> Result<Option<Chart>> {
    pose((480_189, 17_770), 100_000_000, args.seed)?;
    header(&["Two threads", "File to model, s", "Peak GB", "Test RMSE", "FaNCL-acc step, s"]);
    let (report, step) = (matcomp::fit("", 2)?, step(2, 1)?.0);
    let (seconds, peak, rmse) = (report.seconds, report.peak_gigabytes, report.timing().rmse);
    println!("| Netflix's shape | {seconds:.0} | {peak:.2} | {rmse:.3} | {step:.1} |");
    std::fs::remove_file(scratch("train.csv")?)?;
    Ok(None)
}
