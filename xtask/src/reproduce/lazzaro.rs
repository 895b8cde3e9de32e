//! Lazzaro, "A nonconvex approach to low-rank matrix completion using convex optimization".

use super::context::{Context, trials};
use super::data::movielens_split;
use super::table::{Cell, Row, Table};
use super::trial::{Square, Trial};
use super::verdict::Metric::*;
use super::{Experiment, Product, causes};
use crate::Result;
use crate::sets::{cells, moments};
use mc_eval::{Problem, nmae, psnr, relative_error, sample_dense, split};
use mc_io::internal::Chart;
use mc_solvers::baselines::{Apgl, Fpc, Ipms, Irnn, Iruclq, Sirls};
use mc_solvers::linalg::Operator;
use mc_solvers::linalg::internal::{dense, vector};
use mc_solvers::{Ifbmc, Logarithm, Observed, Progress, Solver, Svd};

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table2", "easy problems (Table II)", table2),
    ("table3", "hard problems (Table III)", table3),
    ("table4", "MovieLens 100K (Table IV)", table4),
    ("figure1", "recovery against rank, n = 150", figure1),
    ("figure2", "recovery against rank, n = 1000", figure2),
    ("figure3", "robustness to noise", figure3),
    ("figure4", "a picture of rank 50 from 30% of its pixels", figure4),
    ("causes", causes::TITLE, causes::lazzaro),
];

const SUCCESS: f64 = 1e-3;

/// The solver of this name. Only t-IRucLq-M and sIRLS-0 are told the rank, as in their authors' tests.
fn solver(name: &str, square: Square) -> Result<Box<dyn Solver>> {
    Ok(match name {
        "FPCA" => Box::new(Fpc::approximate()),
        "APGL" => Box::new(Apgl::new()),
        "IPMS" => Box::new(Ipms::new()),
        "sIRLS-0" => Box::new(Sirls::new().with_rank(square.rank)),
        "t-IRucLq-M" => Box::new(Iruclq::new(square.rank * 3 / 2)),
        "IRNN" => Box::new(Irnn::in_stages(Logarithm::new(10.0)?).with_svd(Svd::Full)),
        "IFBMC (slow)" => Box::new(Ifbmc::slow()),
        _ => Box::new(Ifbmc::new()),
    })
}

/// The paper's protocol: a run ends when its error against the true matrix is under `1e-3`, or after 3000 steps.
fn recover(context: &Context, name: &str, square: Square, problem: &Problem) -> Result<Cell> {
    let solver = solver(name, square)?;
    Trial::against_truth(context.steps(3000), &*solver, problem, SUCCESS)?.recovery(&problem.truth)
}

fn timings<const N: usize>(
    context: &Context,
    names: [&str; N],
    largest: usize,
    rows: &[(usize, usize, f64, [f64; N])],
) -> Result<Vec<Product>> {
    let seeds = context.seeds(1, 10);
    let mut table = Table::new(format!(
        "{} As in the paper, a run is stopped when its error against the true matrix is under 1e-3. \
         IPMS is a reconstruction.",
        trials(&seeds)
    ));
    for &(size, rank, density, seconds) in rows {
        let square = Square::new(context, size, rank, density);
        for (name, seconds) in names.into_iter().zip(seconds) {
            let is_quick = size <= if name == "IFBMC" { 2000 } else { largest };
            let measure = || square.mean(&seeds, |problem| recover(context, name, square, problem));
            let cell = context.cell(&square.to_string(), name, is_quick, measure)?;
            table.push(&square.to_string(), name, cell, [(ErrorUnder, SUCCESS), (Seconds, seconds)]);
        }
    }
    // The paper has APGL ahead on most easy problems.
    let slower: Vec<&str> = names.into_iter().filter(|name| !["IFBMC", "APGL"].contains(name)).collect();
    table.claim_each("IFBMC recovers every matrix", Error, &["IFBMC"], |_, error| error < SUCCESS);
    table.claim_win(&format!("IFBMC is faster than {}", slower.join(", ")), Seconds, &["IFBMC"], &slower);
    Ok(vec![Product::Table(table)])
}

#[expect(clippy::approx_constant, reason = "3.14 is a time in seconds")]
fn table2(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (500, 10, 0.2, [1.22, 0.98, 0.47, 1.27, 3.80]),
        (500, 10, 0.12, [1.91, 1.12, 1.19, 3.75, 6.86]),
        (1000, 10, 0.12, [4.52, 1.47, 2.24, 5.35, 16.59]),
        (1000, 20, 0.12, [7.14, 3.14, 4.05, 10.97, 32.85]),
        (2000, 20, 0.12, [20.56, 5.84, 8.26, 20.75, 71.10]),
        (2000, 40, 0.12, [32.34, 11.73, 15.61, 46.36, 156.32]),
        (5000, 10, 0.15, [114.92, 19.10, 26.74, 45.02, 921.93]),
        (5000, 50, 0.12, [275.22, 41.88, 52.52, 162.1, 2220.08]),
        (10_000, 10, 0.15, [737.49, 78.68, 87.36, 159.66, 2915.92]),
        (10_000, 50, 0.12, [817.84, 131.02, 185.06, 470.39, 5433.05]),
    ];
    timings(context, ["FPCA", "APGL", "IFBMC", "IPMS", "sIRLS-0"], 1000, &rows)
}

fn table3(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (40, 9, 0.5, [0.66, 0.18]),
        (500, 20, 0.15, [7.09, 2.18]),
        (500, 20, 0.1, [66.86, 6.81]),
        (1000, 20, 0.1, [18.83, 5.95]),
        (1000, 20, 0.06, [141.19, 16.23]),
        (1000, 30, 0.1, [47.71, 10.07]),
        (2000, 40, 0.1, [65.39, 22.97]),
        (2000, 40, 0.06, [386.06, 59.77]),
        (10_000, 300, 0.1, [9629.51, 1430.0]),
    ];
    timings(context, ["IPMS", "IFBMC"], 1000, &rows)
}

fn table4(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new(
        "The paper does not say how it centred the ratings or when it stopped. Here their mean is removed, and each \
         solver takes the number of steps that did best on a held-out tenth of the training ratings. sIRLS-0 has rank 5. \
         IFBMC's cost_lambda is 0.3, the top of the paper's range.",
    );
    let solvers: [(&str, &dyn Solver, [f64; 4]); 3] = [
        ("sIRLS-0", &Sirls::new().with_rank(5), [0.1919, 0.1878, 0.1870, 0.1899]),
        ("IPMS", &Ipms::new(), [0.1904, 0.1873, 0.1863, 0.1863]),
        ("IFBMC", &Ifbmc::new().with_first_share(0.3).with_gamma(1e-4), [0.1814, 0.1795, 0.1786, 0.1792]),
    ];
    for number in 1..=4 {
        let loaded = movielens_split(context, number)?;
        let ([train, test], setting) = (&loaded.data, loaded.label(&format!("split u{number}")));
        let mean = moments(train.values()).0;
        let train = train.map(|_, _, value| value - mean)?;
        let held = split(&train, 0.1, context.seed)?;
        let measure = |solver: &dyn Solver| {
            let held_out = |progress: &Progress<'_>| vector::rms(&held.test.residual(progress.matrix));
            let probe = Trial::watched(context.steps(150), |run| solver.solve_with(&held.train, run), held_out, 0.0)?;
            let steps = probe.by_step().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1.0, |best| best.0);
            let trial = Trial::plain(context.steps(steps as usize), |run| solver.solve_with(&train, run))?;
            let predicted = vector::map(&test.sample(&trial.fit.matrix), |value| (value + mean).clamp(1.0, 5.0));
            let rounded = vector::map(&predicted, |value| value.round());
            let figures =
                [(Nmae, nmae(&predicted, test.values(), 4.0)?), (RoundedNmae, nmae(&rounded, test.values(), 4.0)?)];
            Ok(trial.cell(figures).unless(loaded.stand_in))
        };
        for (name, solver, paper) in solvers {
            let cell = context.cell(&setting, name, true, || measure(solver))?;
            table.push(&setting, name, cell, [(Nmae, paper[number - 1])]);
        }
    }
    table.claim_win("IFBMC has the lowest NMAE", Nmae, &["IFBMC"], &["sIRLS-0", "IPMS"]);
    Ok(vec![Product::Table(table)])
}

/// The share of trials that succeed at each rank, and the seconds that those take. A solver that has failed every
/// trial at one rank is not run at the higher ones.
fn against_rank(
    context: &Context,
    names: &[&str],
    (size, density): (usize, f64),
    ranks: &[usize],
    seeds: &[u64],
) -> Result<Vec<Product>> {
    let setting = format!("n = {size}, {:.0}% seen, {} trials", 100.0 * density, seeds.len());
    let mut recovered = Chart::new(&setting, "rank", "share of trials with an error under 1e-3");
    let mut times = Chart::new(&setting, "rank", "seconds for a recovery").log_y();
    let (mut by_rank, mut ends) = (Table::default(), Table::default());
    for &name in names {
        let (mut shares, mut seconds) = (Vec::new(), Vec::new());
        for &rank in ranks {
            context.note(format_args!("rank {rank}: {name}"));
            let square = Square::new(context, size, rank, density);
            let trials = seeds.iter().map(|&seed| recover(context, name, square, &square.recipe().generate(seed)?));
            let mut trials = trials.collect::<Result<Vec<Cell>>>()?;
            trials.retain(|trial| trial.get(Error) < SUCCESS);
            let share = trials.len() as f64 / seeds.len() as f64;
            let cell = Cell::mean(trials.into_iter().map(Ok))?.with(Recovered, Some(share));
            shares.push((rank as f64, share));
            seconds.push((rank as f64, cell.get(Seconds)));
            by_rank.push(&format!("rank {rank}"), name, cell, []);
            if share == 0.0 {
                break;
            }
        }
        let last_rank = shares.iter().take_while(|&&(_, share)| share == 1.0).last().map(|&(rank, _)| rank);
        ends.push("the rank up to which all trials succeed", name, Cell::of([]).with(LastRank, last_rank), []);
        recovered.add(name, shares);
        times.add(name, seconds);
    }

    let (ours, others): (Vec<&str>, Vec<&str>) = names.iter().partition(|name| name.starts_with("IFBMC"));
    let highest = ranks.last().copied().unwrap_or_default();
    for name in ours {
        let text = format!("{name} recovers every matrix up to rank {highest}");
        ends.claim_each(&text, LastRank, &[name], |_, rank| rank == highest as f64);
        ends.claim_win(&format!("{name} recovers higher ranks than the others"), LastRank, &[name], &others);
        let both_recover = |ours: &Row, theirs: &Row| ours.measured[&Recovered] * theirs.measured[&Recovered] > 0.0;
        let text = format!("{name} is the fastest, where both recover");
        ends.claims.push(by_rank.claim_win_where(&text, Seconds, &[name], &others, both_recover).clone());
    }
    Ok(vec![Product::Figure(vec![recovered, times]), Product::Claims(ends.claims)])
}

fn figure1(context: &Context) -> Result<Vec<Product>> {
    let ranks = context.pick(vec![20], vec![20, 26, 32, 36, 40, 43], (20..=43).collect());
    against_rank(
        context,
        &["IFBMC (default)", "IFBMC (slow)", "IRNN", "t-IRucLq-M", "IPMS"],
        (150, 0.5),
        &ranks,
        &context.seeds(2, 30),
    )
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let ranks = context.pick(vec![5], vec![5, 25, 50, 75, 90, 100], (5..=100).step_by(5).collect());
    against_rank(context, &["IFBMC", "IPMS"], (1000, 0.2), &ranks, &context.seeds(1, 10))
}

fn figure3(context: &Context) -> Result<Vec<Product>> {
    let (seeds, mut panels, mut runs) = (context.seeds(1, 5), Vec::new(), Table::default());
    for square in [Square::new(context, 500, 10, 0.12), Square::new(context, 500, 20, 0.15)] {
        let mut chart =
            Chart::new(square.to_string(), "relative error of the entries", "relative error of the recovery");
        for name in ["IFBMC", "IPMS"] {
            context.note(format_args!("{square}: {name}"));
            // The paper knows the noise, and stops at a residual of 0.8 of it.
            let run = |noise: f64, seed: u64| {
                let problem = square.recipe().with_noise(noise * (square.rank as f64).sqrt()).generate(seed)?;
                let solver = solver(name, square)?;
                let residual = |progress: &Progress<'_>| progress.record.relative_residual;
                Trial::watched(
                    context.steps(1000),
                    |run| solver.solve_with(&problem.observed, run),
                    residual,
                    0.8 * noise,
                )?
                .recovery(&problem.truth)
            };
            let mut points = Vec::new();
            for noise in [0.01, 0.1, 0.2, 0.3, 0.4, 0.5] {
                let cell = Cell::mean(seeds.iter().map(|&seed| run(noise, seed)))?;
                points.push((noise, cell.get(Error)));
                runs.push(&format!("{square}, noise {noise}"), name, cell, []);
            }
            chart.add(name, points);
        }
        panels.push(chart);
    }
    runs.claim_win("IFBMC has a lower error than IPMS", Error, &["IFBMC"], &["IPMS"]);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

fn figure4(context: &Context) -> Result<Vec<Product>> {
    let boat = context.picture("boat", 512)?;
    let truth = dense::svd(boat.data.as_ref())?.truncated(context.pick(2, 50, 50));
    let low_rank = truth.to_dense()?;
    let observed: Observed = sample_dense(low_rank.as_ref(), 0.3, context.seed)?;
    let mut table = Table::new(
        "The picture shows the original, its best approximation of rank 50, the pixels seen, and IFBMC's and IPMS's \
         results. The error and PSNR are against the approximation. The paper's 50.19 dB is not reproduced: it fits \
         neither that reference nor the original.",
    );
    let mut tiles = vec![boat.data.clone(), low_rank.clone(), observed.to_dense()?];
    for (name, solver) in [("IFBMC", &Ifbmc::new() as &dyn Solver), ("IPMS", &Ipms::new().with_rank(truth.rank()))] {
        context.note(name);
        let trial = Trial::plain(context.steps(3000).with_tolerance(1e-11), |run| solver.solve_with(&observed, run))?;
        let result = trial.fit.matrix.to_dense()?;
        let [to_low_rank, to_original] =
            [&low_rank, &boat.data].map(|reference| psnr(&cells(&result), &cells(reference), boat.data.norm_max()));
        let figures =
            [(Error, relative_error(&trial.fit.matrix, &truth)?), (Psnr, to_low_rank?), (PsnrToOriginal, to_original?)];
        table.push(
            &boat.label("Boat"),
            name,
            trial.cell(figures).unless(boat.stand_in),
            [(Error, 9.9e-11), (PsnrToOriginal, 50.19)],
        );
        tiles.push(result);
    }
    table.claim_each("Both recover the approximation", Error, &["IFBMC", "IPMS"], |_, error| error < SUCCESS);
    table.claim_win("IFBMC is the faster", Seconds, &["IFBMC"], &["IPMS"]);
    Ok(vec![Product::Pictures(tiles, 3), Product::Table(table)])
}
