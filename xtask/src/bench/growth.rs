//! Long-tailed noisy ratings, from a million entries to Netflix's hundred million.

use super::matcomp::{self, Report};
use super::{Timed, least_of};
use crate::Result;
use crate::peers::scratch;
use crate::suite::{Args, header};
use mc_eval::Synthetic;
use mc_io::internal::Chart;

const RANK: usize = 15;
const ROUNDS: usize = 3;
/// The steps of a short run and of a long one. The difference leaves out what a fit does besides.
const STEPS: [usize; 2] = [4, 20];

/// FaNCL-acc at a fixed rank, of which the weight keeps every direction.
fn fancl_options(rank: usize, steps: usize) -> String {
    format!(
        "--solver fancl-acc --penalty tnn --theta {rank} --lambda 1 --max-rank {rank} --raw --tol 0 --max-iter {steps}"
    )
}

fn fancl(file: &str, steps: usize, threads: usize) -> Result<Report> {
    matcomp::run(&format!("fit {file} --layout triplets -o model {}", fancl_options(RANK, steps)), threads)
}

/// The seconds of one step, for each file and number of threads.
fn steps(rounds: usize, cases: &[(&str, usize)]) -> Result<Vec<f64>> {
    let runs = cases.iter().flat_map(|&(file, threads)| {
        STEPS.map(|steps| Box::new(move || Ok(fancl(file, steps, threads)?.timing().seconds)) as Timed<'_>)
    });
    let times = least_of(rounds, &runs.collect::<Vec<_>>())?;
    Ok(times.chunks(2).map(|pair| (pair[1] - pair[0]) / (STEPS[1] - STEPS[0]) as f64).collect())
}

/// Writes `entries` training values of rank 15, with noise of deviation 1 and three decimals, and 100,000 to test on.
pub(super) fn pose(file: &str, shape: (usize, usize), entries: usize, seed: u64) -> Result<()> {
    let recipe = Synthetic::new(shape, RANK).with_entries(entries + 100_000).with_long_tails().with_noise(1.0);
    let observed = recipe.generate(seed)?.observed;
    let split = mc_eval::split(&observed, 1e5 / observed.len() as f64, seed)?;
    drop(observed);
    for (name, part) in [(file, split.train), ("test.csv", split.test)] {
        matcomp::write(name, &part.map(|_, _, value| (value * 1000.0).round() / 1000.0)?)?;
    }
    Ok(())
}

pub(super) fn entries_and_threads(args: &Args) -> Result<Option<Chart>> {
    let problems = [
        ("small.csv", (10_000, 2000), 1),
        ("tall.csv", (100_000, 2000), 10),
        ("thin.csv", (100_000, 20_000), 1),
        ("train.csv", (100_000, 20_000), 10),
    ];
    problems.iter().try_for_each(|&(file, shape, millions)| pose(file, shape, millions * 1_000_000, args.seed))?;
    let cases: Vec<_> = problems.iter().map(|problem| (problem.0, 1)).chain([("train.csv", 2)]).collect();
    let step = steps(ROUNDS, &cases)?;

    header(&["Shape", "Entries", "FaNCL-acc step, s", "Peak GB", "Million lines read a second"]);
    for ((file, (rows, columns), millions), seconds) in problems.into_iter().zip(&step) {
        let report = fancl(file, STEPS[1], 1)?;
        let (peak, rate) = (report.peak_gigabytes, millions as f64 / report.number("/seconds/read"));
        println!("| {rows} x {columns} | {millions} million | {seconds:.4} | {peak:.3} | {rate:.1} |");
    }

    println!();
    header(&["10 million entries", "One thread, s", "Two threads, s", "Ratio", "The same model"]);
    let auto = |threads| Box::new(move || Ok(matcomp::fit("", threads)?.timing().seconds)) as Timed<'_>;
    let whole = least_of(ROUNDS, &[auto(1), auto(2)])?;
    for (name, options, times) in [
        ("A FaNCL-acc step", fancl_options(RANK, STEPS[0]), &step[3..]),
        ("The whole default fit", String::new(), &whole),
    ] {
        let model = |threads| matcomp::fit(&options, threads).and_then(|_| Ok(std::fs::read(scratch("model")?)?));
        println!(
            "| {name} | {:.3} | {:.3} | {:.2} | {} |",
            times[0],
            times[1],
            times[0] / times[1],
            model(1)? == model(2)?
        );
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
    pose("train.csv", (480_189, 17_770), 100_000_000, args.seed)?;
    header(&["Two threads", "File to model, s", "Peak GB", "Test RMSE", "FaNCL-acc step, s"]);
    let (report, step) = (matcomp::fit("", 2)?, steps(1, &[("train.csv", 2)])?[0]);
    let (seconds, peak, rmse) = (report.seconds, report.peak_gigabytes, report.timing().rmse);
    println!("| Netflix's shape | {seconds:.0} | {peak:.2} | {rmse:.3} | {step:.1} |");
    std::fs::remove_file(scratch("train.csv")?)?;
    Ok(None)
}
