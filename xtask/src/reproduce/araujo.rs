//! Araujo, Goncalves and Torezzan, "A two-phase rank-based algorithm for low-rank matrix completion".

use super::claim::{Case, Claim};
use super::context::{Context, trials};
use super::data::{ML_1M, ML_100K};
use super::table::{Cell, Table};
use super::trial::{Square, Trial};
use super::verdict::Metric::*;
use super::{Experiment, Product, causes};
use crate::Result;
use mc_io::internal::Chart;
use mc_solvers::baselines::{Fpc, Svt};
use mc_solvers::linalg::internal::vector;
use mc_solvers::{Frsi, Solver, TwoPhase};

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table1", "four solvers on 1000 x 1000, 60% seen", table1),
    ("table2", "large matrices with few entries", table2),
    ("table3", "the MovieLens data sets", table3),
    ("table4", "MovieLens, half of it hidden", table4),
    ("figure1", "phase one's steps against beta", figure1),
    ("figure2", "phase one's steps against beta, by rank", figure2),
    ("causes", causes::TITLE, causes::araujo),
];

/// One solver, with the paper's settings and tolerance.
fn mean(context: &Context, name: &str, square: Square, beta: f64, delta: f64) -> Result<Cell> {
    let (solver, tolerance, steps): (Box<dyn Solver>, _, _) = match name {
        "FRSI" => (Box::new(Frsi::new(square.rank)), 1e-4, 1000),
        "SVT" => (
            Box::new(Svt::new().with_tau(5.0 * square.size as f64).with_delta(delta)),
            1e-4,
            500 + 500 * usize::from(square.size > 5000),
        ),
        "FPC" => (Box::new(Fpc::new().with_final_weight(0.01)), 1e-3, 1000),
        _ => (Box::new(TwoPhase::new(square.rank).with_beta(beta)), 1e-6, 1000),
    };
    let limits = context.steps(steps).with_tolerance(tolerance);
    square.mean(&context.seeds(1, 5), |problem| {
        let trial = Trial::against_truth(limits, &*solver, problem, f64::NEG_INFINITY)?;
        let steps = trial.by_step().find(|&(_, error)| error < 1e-3).map(|(step, _)| step);
        Ok(trial.recovery(&problem.truth)?.with(StepsToAThousandth, steps))
    })
}

fn synthetic_table(context: &Context) -> Table {
    Table::new(format!("{} The tolerances, and the beta of each row, are the paper's.", trials(&context.seeds(1, 5))))
}

fn table1(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (10, 13.0, [(16.0, 1.80, 5.84e-6), (18.0, 2.04, 1.68e-4), (43.0, 5.78, 1.09e-4), (74.0, 9.68, 1.70e-5)]),
        (15, 13.0, [(18.0, 1.77, 6.90e-6), (20.0, 2.15, 1.49e-4), (47.0, 5.82, 1.07e-4), (81.0, 13.04, 1.72e-5)]),
        (20, 12.0, [(18.0, 1.80, 1.12e-6), (21.0, 2.89, 1.95e-4), (51.0, 6.60, 1.13e-4), (91.0, 15.62, 1.78e-5)]),
        (40, 10.0, [(25.0, 2.77, 1.63e-6), (28.0, 3.85, 2.90e-4), (64.0, 11.15, 1.26e-4), (125.0, 56.49, 1.83e-5)]),
        (80, 5.0, [(31.0, 7.08, 4.76e-5), (42.0, 10.03, 5.71e-4), (93.0, 34.44, 1.47e-4), (212.0, 165.98, 2.04e-5)]),
        (100, 5.0, [(38.0, 12.26, 5.42e-5), (46.0, 20.51, 1.21e-4), (144.0, 68.41, 1.76e-4), (361.0, 415.25, 2.38e-5)]),
    ];
    let mut table = synthetic_table(context);
    for (rank, beta, published) in rows {
        let square = Square::new(context, 1000, rank, 0.6);
        for (name, (steps, seconds, error)) in ["Two-phase", "FRSI", "SVT", "FPC"].into_iter().zip(published) {
            let is_quick = rank <= 40 || ["Two-phase", "FRSI"].contains(&name);
            let measure = || mean(context, name, square, beta, 1.2 / square.density);
            let cell = context.cell(&square.to_string(), name, is_quick, measure)?;
            table.push(
                &square.to_string(),
                name,
                cell,
                [(Iterations, steps), (Seconds, seconds), (Error, error), (Rank, rank as f64)],
            );
        }
    }
    let (ours, others) = (["Two-phase"], ["FRSI", "SVT", "FPC"]);
    table.claim_win("Two-phase takes fewer steps than FRSI", Iterations, &ours, &others[..1]);
    table.claim_win("So it does to one and the same error, of 1e-3", StepsToAThousandth, &ours, &others[..1]);
    table.claim_win("Two-phase is faster than SVT and FPC", Seconds, &ours, &others[1..]);
    table.claim_win("FRSI is faster than SVT and FPC", Seconds, &others[..1], &others[1..]);
    table.claim_win("Two-phase is more accurate than FRSI and SVT", Error, &ours, &others[..2]);
    Ok(vec![Product::Table(table)])
}

fn table2(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (1000, 10, 0.10, 13.0, [(116.0, 5.45, 1.36e-4, 10), (174.0, 5.26, 1.44e-4, 10)]),
        (1000, 20, 0.10, 12.0, [(102.0, 7.34, 3.25e-1, 20), (500.0, 279.56, 2.23e-1, 168)]),
        (2000, 10, 0.10, 19.0, [(86.0, 12.54, 3.68e-5, 10), (83.0, 9.55, 1.39e-4, 10)]),
        (2000, 20, 0.08, 12.0, [(147.0, 28.11, 1.59e-4, 20), (262.0, 168.62, 1.51e-4, 31)]),
        (5000, 10, 0.10, 19.0, [(69.0, 63.4, 2.36e-5, 10), (53.0, 33.7, 1.18e-4, 10)]),
        (5000, 25, 0.04, 12.0, [(215.0, 149.89, 1.62e-4, 25), (297.0, 1355.23, 2.34e-4, 50)]),
        (10_000, 10, 0.10, 19.0, [(65.0, 245.13, 8.27e-6, 10), (43.0, 113.84, 1.07e-4, 10)]),
        (10_000, 40, 0.03, 10.0, [(256.0, 1018.56, 8.01e-4, 40), (677.0, 3600.0, 4.13e-2, 95)]),
    ];
    let mut table = synthetic_table(context);
    for (size, rank, density, beta, published) in rows {
        let square = Square::new(context, size, rank, density);
        let delta = if [(1000, 20), (10_000, 40)].contains(&(size, rank)) { 1.99 } else { 1.2 / square.density };
        for (name, (steps, seconds, error, found)) in ["Two-phase", "SVT"].into_iter().zip(published) {
            let measure = || mean(context, name, square, beta, delta);
            let cell = context.cell(&square.to_string(), name, size * rank <= 50_000, measure)?;
            // Where the paper's SVT missed the rank, what it found is not a figure that the problem fixes.
            let (cell, metric) =
                if found == rank { (cell, Rank) } else { (cell.renamed(Rank, ChosenRank), ChosenRank) };
            table.push(
                &square.to_string(),
                name,
                cell,
                [(Iterations, steps), (Seconds, seconds), (Error, error), (metric, found as f64)],
            );
        }
    }
    table.claim_each("Two-phase finds the rank", Rank, &["Two-phase"], |row, rank| rank == row.paper[&Rank]);
    table.claim_win("Two-phase is usually more accurate than SVT", Error, &["Two-phase"], &["SVT"]).usually();
    table.claim_win_where("From rank 20 it is the faster", Seconds, &["Two-phase"], &["SVT"], |row, _| {
        row.paper[&Rank] >= 20.0
    });
    Ok(vec![Product::Table(table)])
}

fn table3(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new("Users and films that have a rating.");
    for (set, films) in [(ML_100K, 1682.0), (ML_1M, 3952.0)] {
        set.describe(context, &mut table, [set.shape.0 as f64, films, set.entries as f64])?;
    }
    Ok(vec![Product::Table(table)])
}

fn table4(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new(
        "The ranks, 130 and 340, are the paper's, which it chose on the test ratings. Its RMSE is over all the ratings, \
         the training half included, so that on the held-out half is beside it.",
    );
    let sets = [
        (
            ML_100K,
            130,
            [(84.0, 61.43, 0.7667), (223.0, 159.62, 0.8598), (2000.0, 1315.92, 0.7696), (410.0, 978.2, 0.7806)],
        ),
        (
            ML_1M,
            340,
            [(74.0, 967.76, 0.7123), (176.0, 3600.0, 0.8475), (1236.0, 3600.0, 0.7230), (234.0, 3600.0, 0.7929)],
        ),
    ];
    for (set, rank, published) in sets {
        let loaded = set.load(context)?;
        let (all, setting) = (&loaded.data, loaded.label(set.name));
        let (halves, (rows, columns), rank) =
            (mc_eval::split(all, 0.5, context.seed)?, all.shape(), context.pick(3, rank, rank));
        let solvers: [(&str, &dyn Solver, f64); 4] = [
            ("Two-phase", &TwoPhase::new(rank).with_beta(2.0).with_phase_one_limits(1e-3, 500), 1e-2),
            ("FRSI", &Frsi::new(rank), 1e-3),
            ("SVT", &Svt::new().with_tau(8.0 * ((rows * columns) as f64).sqrt()).with_delta(1.99), 1e-3),
            ("FPC", &Fpc::new().with_final_weight(0.01), 1e-3),
        ];
        for ((name, solver, tolerance), (steps, seconds, rmse)) in solvers.into_iter().zip(published) {
            let is_quick = set == ML_100K && ["Two-phase", "FRSI"].contains(&name);
            let cell = context.cell(&setting, name, is_quick, || {
                let trial = Trial::plain(context.steps(2000).with_tolerance(tolerance), |run| {
                    solver.solve_with(&halves.train, run)
                })?;
                let [whole, held_out] = [all, &halves.test].map(|part| vector::rms(&part.residual(&trial.fit.matrix)));
                Ok(trial.cell([(Rmse, whole), (HeldOutRmse, held_out)]).unless(loaded.stand_in))
            })?;
            table.push(&setting, name, cell, [(Iterations, steps), (Seconds, seconds), (Rmse, rmse)]);
        }
    }
    table.claim_win("Two-phase has the lowest RMSE", Rmse, &["Two-phase"], &["FRSI", "SVT", "FPC"]);
    table.claim_win("Two-phase is the fastest", Seconds, &["Two-phase"], &["FRSI", "SVT", "FPC"]);
    Ok(vec![Product::Table(table)])
}

/// Phase one's steps against beta, on one problem.
struct Line {
    name: String,
    points: Vec<(f64, f64)>,
}

impl Line {
    fn measure(context: &Context, name: String, square: Square, tolerance: f64) -> Result<Self> {
        context.note(square);
        let (observed, mut points) = (square.recipe().generate(context.seed)?.observed, Vec::new());
        for beta in context.pick(vec![2, 20], vec![2, 4, 7, 10, 14, 19, 25, 30], (2..=30).collect()) {
            let solver = TwoPhase::phase_one(square.rank).with_beta(beta.into()).with_phase_one_limits(tolerance, 1000);
            let trial = Trial::plain(context.steps(1000), |run| solver.solve_with(&observed, run))?;
            points.push((beta.into(), trial.cell([]).get(Iterations)));
        }
        Ok(Self { name, points })
    }

    /// The first beta, from `least` on, that takes the fewest steps, and those steps.
    fn best_from(&self, least: f64) -> (f64, f64) {
        let points = self.points.iter().copied().filter(|&(beta, _)| beta >= least);
        points.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((f64::NAN, f64::NAN))
    }
}

fn chart(title: &str, lines: &[Line]) -> Chart {
    let mut chart = Chart::new(title, "beta", "steps of phase one").log_y();
    lines.iter().for_each(|line| chart.add(&line.name, line.points.clone()));
    chart
}

fn figure1(context: &Context) -> Result<Vec<Product>> {
    let (mut by_share, mut by_size) = (Vec::new(), Vec::new());
    for missing in [92, 85, 72, 50] {
        let square = Square::new(context, 1000, 5, 1.0 - f64::from(missing) / 100.0);
        by_share.push(Line::measure(context, format!("{missing}% missing"), square, 1e-8)?);
    }
    for &size in &[500, 1000, 2000, 4000][..context.pick(1, 3, 4)] {
        by_size.push(Line::measure(context, format!("n = {size}"), Square::new(context, size, 5, 0.6), 1e-8)?);
    }

    let late_best = |line: &Line| {
        let ((beta, fewest), (_, from_19)) = (line.best_from(0.0), line.best_from(19.0));
        let found = format!("{}: {fewest} steps at {beta}, and {from_19} from 19 on", line.name);
        Case { holds: from_19 == fewest, found, is_stand_in: false }
    };
    let (at_2, fewest) = (by_share[0].points[0].1, by_share[0].best_from(0.0).1);
    // The paper keeps 21% of the steps, and the margin on steps is a factor of 1.5.
    let saving = Case { holds: fewest <= 1.5 * 0.21 * at_2, found: format!("{at_2} to {fewest}"), is_stand_in: false };
    let claims = vec![
        Claim::of(
            "A beta of 19 or more takes the fewest steps",
            by_share.iter().chain(&by_size).map(late_best).collect(),
        ),
        Claim::of("With 92% missing, the best beta saves about 79% of the steps that 2 takes", vec![saving]),
    ];
    let title = if context.full() { "rank 5, 40% missing" } else { "rank 5, 40% missing; n = 4000 needs --full" };
    Ok(vec![
        Product::Figure(vec![chart("n = 1000, rank 5", &by_share), chart(title, &by_size)]),
        Product::Claims(claims),
    ])
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let mut lines = Vec::new();
    for &rank in &[3, 5, 10, 30, 50, 80, 100][..context.pick(1, 5, 7)] {
        lines.push(Line::measure(context, format!("rank {rank}"), Square::new(context, 1000, rank, 0.5), 1e-5)?);
    }
    let best = |line: &Line| line.best_from(0.0).0;
    let falls = |pair: &[Line]| {
        let (lower, higher) = (&pair[0], &pair[1]);
        let found = format!("{} at {}, and {} at {}", best(lower), lower.name, best(higher), higher.name);
        Case { holds: best(higher) <= best(lower), found, is_stand_in: false }
    };
    let claim = Claim::of("The best beta falls, or stays, as the rank grows", lines.windows(2).map(falls).collect());
    let title =
        if context.full() { "n = 1000, 50% missing" } else { "n = 1000, 50% missing; ranks over 50 need --full" };
    Ok(vec![Product::Figure(vec![chart(title, &lines)]), Product::Claims(vec![claim])])
}
