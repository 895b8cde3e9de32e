//! The time to fill a table, beside a forest and `IterativeImputer`, on one thread.

use super::matcomp;
use crate::peers::{self, Peer, scratch};
use crate::real_tables::{SERIES, TABLES};
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_eval::Synthetic;
use mc_io::Source;
use mc_io::internal::Chart;
use mc_solvers::Observed;
use std::fs::File;
use std::io::{BufWriter, Write};

/// Each time is of one run, since the forest takes minutes.
pub(super) fn real(args: &Args) -> Result<Option<Chart>> {
    header(&["Table", "Ours, s", "Forest, s", "Against the forest", "IterativeImputer, s"]);
    let mut totals = [0.0; 3];
    let line = |name: &str, [ours, forest, iterative]: [f64; 3]| {
        println!("| {name} | {ours:.2} | {forest:.1} | {:.1} | {iterative:.2} |", forest / ours);
    };
    for case in TABLES.iter().chain(&SERIES) {
        let (ours, [forest, iterative]) = case.measure(args, ["forest", "iterative"])?;
        let seconds = [ours.seconds, forest.seconds, iterative.seconds];
        line(&format!("{}, {}", case.file, case.gaps), seconds);
        totals.iter_mut().zip(seconds).for_each(|(total, seconds)| *total += seconds);
    }
    line("All", totals);
    Ok(None)
}

/// Noisy tables of low rank, with a fifth hidden. Our time is the whole command's, from CSV to CSV.
pub(super) fn long(args: &Args) -> Result<Option<Chart>> {
    header(&["Shape, rank", "Ours, s", "Of that the fit", "Peak GB", "RMSE", "Against IterativeImputer", "Its RMSE"]);
    for (shape, rank, is_raced) in [((100_000, 20), 5, true), ((1_000_000, 20), 5, false), ((5000, 200), 10, false)] {
        let table = Synthetic::new(shape, rank).with_density(1.0).with_noise(0.5).generate(args.seed)?.observed;
        let split = mc_eval::split(&table, 0.2, args.seed)?;
        write_table("long.csv", &split.train)?;
        let report = matcomp::run("complete long.csv -o long-filled.csv", 1)?;
        let filled = sets::table(Source::open(scratch("long-filled.csv")?)?)?;
        let fills: Vec<f64> = split.test.iter().filter_map(|(row, column, _)| filled.get(row, column)).collect();
        let rmse = mc_eval::rmse(&fills, split.test.values())?;
        let mut peer = " | ".to_owned();
        if is_raced {
            peers::pose(&split.train, &split.test)?;
            let timing = Peer::Sklearn.run(&["iterative"])?;
            peer = format!("{:.1} | {:.4}", timing.seconds / report.seconds, timing.rmse);
        }
        println!(
            "| {} x {}, {rank} | {:.2} | {:.2} | {:.2} | {rmse:.4} | {peer} |",
            shape.0,
            shape.1,
            report.seconds,
            report.timing().seconds,
            report.peak_gigabytes
        );
    }
    Ok(None)
}

/// Writes a table among the peers' files, with all its digits.
fn write_table(name: &str, entries: &Observed) -> Result<()> {
    let mut file = BufWriter::new(File::create(scratch(name)?)?);
    let (rows, columns) = entries.shape();
    for row in 0..rows {
        let cell = |column: usize| entries.get(row, column).map_or("NA".to_owned(), |value| value.to_string());
        writeln!(file, "{}", (0..columns).map(cell).collect::<Vec<String>>().join(","))?;
    }
    Ok(file.flush()?)
}
