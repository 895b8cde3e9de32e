//! The same problem for us and for a peer, on one thread. Each time is the least of five runs.

use super::{Timed, least_of, matcomp};
use crate::peers::{self, Peer, Timing, scratch};
use crate::suite::{Args, header};
use crate::{Result, sets};
use mc_eval::Synthetic;
use mc_io::Source;
use mc_io::internal::Chart;
use mc_solvers::baselines::Gpg;
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Fancl, Fit, Limits, LogSum, Observed, Solver, Svd};

const ROUNDS: usize = 5;

/// A run of a peer with the fewest iterations that reach `rmse`, searched for from `guess`. Its time is infinite if
/// none do.
fn to_reach<'a>(rmse: f64, guess: usize, run: impl Fn(String) -> Result<Timing> + 'a) -> Result<Timed<'a>> {
    let reaches = |iterations: usize| Ok::<_, crate::Error>(run(iterations.to_string())?.rmse <= rmse);
    let (mut iterations, step) = (guess, 1 + guess / 16);
    while !reaches(iterations)? {
        iterations += step;
        if iterations > 3 * guess {
            return Ok(Box::new(|| Ok(f64::INFINITY)));
        }
    }
    while iterations <= guess && iterations > step && reaches(iterations - step)? {
        iterations -= step;
    }
    Ok(Box::new(move || Ok(run(iterations.to_string())?.seconds)))
}

pub(super) fn pose(train: &Observed, test: &Observed) -> Result<()> {
    peers::pose(train, test)?;
    matcomp::write("train.csv", train)?;
    matcomp::write("test.csv", test)
}

/// A line for each runner, with its seconds on each problem.
fn chart<const N: usize>(title: &str, runners: [&str; N], rows: &[(usize, [f64; N])]) -> Option<Chart> {
    let mut chart = Chart::new(title, "entries", "seconds").log_x().log_y();
    for (index, runner) in runners.into_iter().enumerate() {
        chart.add(runner, rows.iter().map(|(entries, seconds)| (*entries as f64, seconds[index])));
    }
    Some(chart)
}

pub(super) fn exact(args: &Args) -> Result<Option<Chart>> {
    header(&["Size, rank, seen", "Ours, s", "Against LIBMF", "Against cmfrec", "Without the rank, against LIBMF"]);
    let mut rows = Vec::new();
    for (size, rank, density, [libmf, cmfrec], mode) in [
        (1000, 20, 0.12, [29, 21], "cg"),
        (2000, 10, 0.2, [6, 7], "cholesky"),
        (10_000, 10, 0.02, [11, 12], "cholesky"),
    ] {
        let problem = Synthetic::new((size, size), rank).with_density(density).generate(args.seed)?;
        let test = sets::truth_at_random(&problem.truth, args.seed)?;
        let (goal, rank) = (1e-6 * vector::rms(test.values()), rank.to_string());
        pose(&problem.observed, &test)?;
        let ours = |options: &str| {
            let timing = matcomp::fit(options, 1)?.timing();
            Ok(if timing.rmse <= goal { timing.seconds } else { f64::INFINITY })
        };
        let times = least_of(
            ROUNDS,
            &[
                Box::new(|| ours(&format!("--rank {rank}"))),
                Box::new(|| ours("")),
                to_reach(goal, libmf, |iterations| Peer::Libmf.run(&[&rank, &iterations]))?,
                to_reach(goal, cmfrec, |iterations| Peer::Cmfrec.run(&[mode, &rank, &iterations, "0"]))?,
            ],
        )?;
        let [told, untold, libmf, cmfrec] = [0, 1, 2, 3].map(|runner| times[runner]);
        println!(
            "| {size}, {rank}, {}% | {told:.3} | {:.1} | {:.1} | {:.1} |",
            100.0 * density,
            libmf / told,
            cmfrec / told,
            libmf / untold
        );
        rows.push((problem.observed.len(), [told, untold, libmf, cmfrec]));
    }
    Ok(chart("Exact recovery to 1e-6", ["matcomp", "matcomp, without the rank", "LIBMF", "cmfrec"], &rows))
}

pub(super) fn ratings(args: &Args) -> Result<Option<Chart>> {
    header(&["Ratings", "Ours, s", "Our RMSE", "Against cmfrec", "Its RMSE"]);
    let mut rows = Vec::new();
    for (name, [train, test], lambda) in [
        ("MovieLens 100K, u1", sets::movielens_split(args.data()?, 1)?, "14"),
        ("MovieLens 1M, 90/10", sets::ninety_ten(&args.data()?.join("ml-1m/ratings.dat"), args.seed)?, "23"),
    ] {
        pose(&train, &test)?;
        let (ours, theirs) =
            (|| matcomp::fit("", 1).map(|report| report.timing()), || Peer::Cmfrec.run(&["ratings", lambda]));
        let times = least_of(ROUNDS, &[Box::new(|| Ok(ours()?.seconds)), Box::new(|| Ok(theirs()?.seconds))])?;
        println!(
            "| {name} | {:.2} | {:.4} | {:.2} | {:.4} |",
            times[0],
            ours()?.rmse,
            times[1] / times[0],
            theirs()?.rmse
        );
        rows.push((train.len(), [times[0], times[1]]));
    }
    Ok(chart("Ratings", ["matcomp, untuned", "cmfrec, one tuned fit"], &rows))
}

pub(super) fn robust(args: &Args) -> Result<Option<Chart>> {
    let recipe = Synthetic::new((1000, 1000), 10).with_density(1.0).with_noise(0.1);
    let problem = mc_eval::corrupted(&recipe, 0.01, args.seed)?;
    let truth = problem.observed.with_values(problem.observed.sample(&problem.truth))?;
    peers::pose(&problem.observed, &truth)?;
    let line = |row| problem.observed.row(row).map(|(_, value)| value.to_string()).collect::<Vec<_>>().join(",") + "\n";
    std::fs::write(scratch("matrix.csv")?, (0..1000).map(line).collect::<String>())?;

    let ours = || Ok(matcomp::run("separate matrix.csv --low-rank low.npy --sparse sparse.npy", 1)?.timing().seconds);
    let size = vector::rms(truth.values());
    let theirs = to_reach(0.0048 * size, 4, |iterations| Peer::Rpca.run(&["10", &iterations]))?;
    let times = least_of(ROUNDS, &[Box::new(ours), theirs])?;
    let error = mc_eval::rmse(sets::table(Source::open(scratch("low.npy")?)?)?.values(), truth.values())? / size;
    header(&["Robust PCA", "Ours, s", "Our error", "Against rpca, told the rank, at 0.0048"]);
    println!("| 1000 x 1000, rank 10 | {:.3} | {error:.5} | {:.2} |", times[0], times[1] / times[0]);
    Ok(None)
}

/// Both solvers run Table 4 of Yao et al. at m = 2000, with LSP. GPG's hundreds of steps each take a full SVD, so a
/// few are timed, and the steps are counted in a run that takes the power method instead.
pub(super) fn gpg(args: &Args) -> Result<Option<Chart>> {
    let problem = Synthetic::yao(2000).generate(args.seed)?;
    let cutoff = mc_solvers::linalg::partial_svd(&problem.observed, 1, 1e-3, 0)?.singular_value(0) / 10.0;
    let (penalty, weight, limits) = (LogSum::new(cutoff)?, cutoff * cutoff, Limits::new().with_tolerance(1e-4));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let solve = |solver: &(dyn Solver + Sync), limits: Limits| {
        pool.install(|| solver.solve_with(&problem.observed, limits.into()))
    };
    let seconds = |fit: &Fit| fit.history.last().map_or(0.0, |record| record.seconds);

    let ours = solve(&Fancl::accelerated(penalty, weight), limits)?;
    let counted = solve(&Gpg::new(penalty, weight).with_svd(Svd::Power(3)), limits)?;
    let timed = solve(&Gpg::new(penalty, weight), limits.with_max_iterations(2))?;
    let step = seconds(&timed) / timed.iterations as f64;
    header(&["Solver", "Steps", "Seconds", "NMSE", "Against FaNCL-acc"]);
    for (name, fit, time) in [
        ("FaNCL-acc", &ours, seconds(&ours)),
        ("GPG, with the power method", &counted, seconds(&counted)),
        ("GPG, full SVD: its steps times the time of one", &counted, step * counted.iterations as f64),
    ] {
        let error = mc_eval::nmse(&fit.matrix, &problem.truth, &problem.observed)?;
        println!("| {name} | {} | {time:.2} | {error:.4} | {:.0} |", fit.iterations, time / seconds(&ours));
    }
    Ok(None)
}
