//! The ranker's fit and lists: beside `implicit` on real data, and on up to 20 million made-up clicks.

use super::matcomp;
use crate::Result;
use crate::list_sets::{SETS, TOP};
use crate::peers::scratch;
use crate::suite::{Args, header};
use mc_eval::Synthetic;
use mc_io::internal::Chart;
use mc_model::{Model, Observed, Settings};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::Instant;

const ROUNDS: usize = 3;

/// Both sides are timed from entries in memory to lists in memory. They take turns, on one thread.
pub(super) fn against_implicit(args: &Args) -> Result<Option<Chart>> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    header(&["Lists", "Our fit, s", "Against one tuned ALS fit", "Every top 20, s", "Against ALS at our rank"]);
    for set in &SETS {
        let [train, _] = set.pose(args.data()?)?;
        let mut least = [f64::INFINITY; 4];
        for _ in 0..ROUNDS {
            let (rank, [fit, lists]) = pool.install(|| fit_and_list(&train, args.seed))?;
            let round = [fit, set.run_als(None)?.fit_seconds, lists, set.run_als(rank)?.list_seconds];
            least = std::array::from_fn(|at| least[at].min(round[at]));
        }
        let [fit, their_fit, lists, their_lists] = least;
        println!("| {} | {fit:.2} | {:.1} | {lists:.3} | {:.1} |", set.name, their_fit / fit, their_lists / lists);
    }
    Ok(None)
}

/// The rank, and the seconds of the fit and of the lists.
fn fit_and_list(train: &Observed, seed: u64) -> Result<(Option<usize>, [f64; 2])> {
    let started = Instant::now();
    let model = Model::fit_with(train, &Settings::new().for_lists().with_seed(seed))?;
    let fitted = started.elapsed().as_secs_f64();
    std::hint::black_box(model.lists(TOP).for_rows(&(0..train.shape().0).collect::<Vec<_>>()));
    Ok((model.summary().rank, [fitted, started.elapsed().as_secs_f64() - fitted]))
}

pub(super) fn growth(args: &Args) -> Result<Option<Chart>> {
    header(&["Two threads", "Clicks", "File to model, s", "Sweeps", "Peak GB"]);
    for (shape, millions, has_busy) in [
        ((20_000, 5000), 2, false),
        ((200_000, 50_000), 2, false),
        ((200_000, 50_000), 2, true),
        ((200_000, 50_000), 20, false),
    ] {
        write_clicks(shape, millions * 1_000_000, has_busy, args.seed)?;
        let report = matcomp::run("fit clicks.csv -o model --for lists", 2)?;
        let busy = if has_busy { ", with a full row and a full column" } else { "" };
        let (seconds, sweeps, peak) = (report.seconds, report.number("/iterations"), report.peak_gigabytes);
        println!("| {} x {}{busy} | {millions} million | {seconds:.1} | {sweeps} | {peak:.2} |", shape.0, shape.1);
    }
    std::fs::remove_file(scratch("clicks.csv")?)?;
    Ok(None)
}

/// Long-tailed clicks. If `has_busy`, one more row clicks every column, and every row clicks one more column.
fn write_clicks((rows, columns): (usize, usize), clicks: usize, has_busy: bool, seed: u64) -> Result<()> {
    let observed = Synthetic::new((rows, columns), 1).with_entries(clicks).with_long_tails().generate(seed)?.observed;
    let mut file = BufWriter::new(File::create(scratch("clicks.csv")?)?);
    observed.iter().try_for_each(|(row, column, _)| writeln!(file, "{row},{column}"))?;
    if has_busy {
        (0..columns).try_for_each(|column| writeln!(file, "{rows},{column}"))?;
        (0..rows).try_for_each(|row| writeln!(file, "{row},{columns}"))?;
    }
    Ok(file.flush()?)
}
