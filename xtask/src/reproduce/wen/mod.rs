//! Wen, Ying, Liu and Truong, "Matrix completion using the nonconvex regularized proximal gradient algorithm".

mod scene;

use super::claim;
use super::context::Context;
use super::table::{Cell, Row, Table, short};
use super::trial::Trial;
use super::verdict::Figures;
use super::verdict::Metric::*;
use super::{Experiment, Product, thresholds};
use crate::Result;
use mc_io::internal::Chart;
use mc_solvers::PenaltyKind::{self, Hard, Lq, Mcp, Nuclear, Scad};
use mc_solvers::linalg::Operator;
use mc_solvers::linalg::internal::dense;
use mc_solvers::{LowRank, Pgd, Progress, Solver, SpectralPenalty};
use scene::{Case, Iteration, MAX_STEPS, Scene, TOLERANCE, all_powers, best, limits, penalty, weight};

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table1", "thresholds against brute force (Table I)", |context| {
        let penalties =
            [(Hard, None), (Nuclear, None), (Lq, Some(0.1)), (Lq, Some(0.5)), (Lq, Some(2.0 / 3.0)), (Lq, Some(0.9))];
        Ok(vec![Product::Table(thresholds::table(context, &penalties)?)])
    }),
    ("table2", "PSNR of the Boat from half its pixels (Table II)", table2),
    ("figure1", "thresholding functions", figure1),
    ("figure2", "the Boat's singular values", figure2),
    ("figure3", "convergence from two starts", figure3),
    ("figure4", "PSNR against q and lambda at 40 dB", |context| landscape(context, &CASES[..2])),
    ("figure5", "recoveries at 40 dB: truth, pixels seen, l1, lq", |context| pictures(context, &CASES[..2])),
    ("figure6", "PSNR against q and lambda at 15 dB", |context| landscape(context, &CASES[2..])),
    ("figure7", "recoveries at 15 dB: truth, pixels seen, l1, lq", |context| pictures(context, &CASES[2..])),
    ("causes", "Table II as the authors' code runs it", as_in_the_code),
];

static CASES: [Case; 4] = [
    Case { snr: 40.0, strict: false, published: [28.03, 28.48, 0.8], recorded: [(1.0, 10), (0.8, 14)] },
    Case { snr: 40.0, strict: true, published: [39.75, 54.60, 0.1], recorded: [(1.0, 6), (0.0, 14)] },
    Case { snr: 15.0, strict: false, published: [26.07, 26.40, 0.7], recorded: [(1.0, 14), (0.7, 17)] },
    Case { snr: 15.0, strict: true, published: [28.47, 30.17, 0.6], recorded: [(1.0, 13), (0.5, 17)] },
];

const LQ_WINS: &str = "With its best q, lq has a higher PSNR than l1";

fn table2(context: &Context) -> Result<Vec<Product>> {
    let which = if context.full() { "a new search" } else { "an earlier search on the Boat; --full searches again" };
    let mut table = Table::new(format!(
        "The rows l1 and lq are the paper's iteration (16), for {MAX_STEPS} steps or until X moves by a share under \
         {TOLERANCE:e}. As in the paper, lambda and q are chosen against the true picture, and lq starts from l1's \
         result. These are from {which}. Ours adds momentum and continuation, at the same weights."
    ));
    // What lq gains over l1, for each noise and each picture.
    let mut gains = Vec::new();
    for case in &CASES {
        let (scene, [with_l1, with_lq, q]) = (Scene::new(context, case)?, case.published);
        let rows = [
            ("l1", Iteration::Plain, 0, vec![(Psnr, with_l1), (Q, 1.0)]),
            ("lq", Iteration::Plain, 1, vec![(Psnr, with_lq), (Q, q)]),
            ("ours, l1", Iteration::Ours, 0, vec![]),
            ("ours, lq", Iteration::Ours, 1, vec![]),
        ];
        let mut psnrs = Vec::new();
        for (name, iteration, index, paper) in rows {
            let measure = || scene.cell(&scene.winners(context, iteration)?[index]);
            let cell = context.cell(&scene.name, name, true, measure)?;
            psnrs.push(cell.get(Psnr));
            table.push(&scene.name, name, cell, Figures::from_iter(paper));
        }
        gains.push((scene, psnrs[1] - psnrs[0]));
    }

    table.claim_win(LQ_WINS, Psnr, &["lq"], &["l1"]);
    let gains_more = |pairs: [(usize, usize); 2]| {
        let mut cases = Vec::new();
        for ((first, more), (second, less)) in pairs.map(|(first, second)| (&gains[first], &gains[second])) {
            let found = format!("{} dB for {}, and {} dB for {}", short(*more), first.name, short(*less), second.name);
            if !more.is_nan() && !less.is_nan() {
                cases.push(claim::Case { holds: more > less, found, is_stand_in: first.stand_in.is_some() });
            }
        }
        cases
    };
    table.claim("It gains more on the picture of low rank than on the original", gains_more([(1, 0), (3, 2)]));
    table.claim("It gains more with little noise than with much", gains_more([(0, 2), (1, 3)]));
    Ok(vec![Product::Table(table)])
}

/// Tests whether our inexact SVD and our earlier stop change Table II.
fn as_in_the_code(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new(
        "The paper's iteration at the recorded weights: as Table II runs it, and with the full SVD and the far finer \
         tolerance of the authors' code.",
    );
    for case in &CASES {
        let scene = Scene::new(context, case)?;
        for (how, iteration) in [("as in Table II", Iteration::Plain), ("as in the code", Iteration::Exact)] {
            for (index, penalty) in ["l1", "lq"].into_iter().enumerate() {
                let name = format!("{penalty}, {how}");
                let measure = || scene.cell(&scene.recover_both(context, iteration, case.recorded)?[index]);
                let cell = context.cell(&scene.name, &name, case.snr < 20.0 && case.strict, measure)?;
                table.push(&scene.name, &name, cell, [(Psnr, case.published[index])]);
            }
        }
    }
    Ok(vec![Product::Table(table)])
}

/// Where the paper says that the best q lies. It does not define "moderate".
fn expected_powers(case: &Case) -> (&'static str, std::ops::RangeInclusive<f64>) {
    match (case.snr > 20.0, case.strict) {
        (true, true) => ("On the picture of low rank, the best q is under 0.5", 0.0..=0.4),
        (true, false) => ("On the original, the best q is over 0.5", 0.6..=0.9),
        (false, true) => ("On the picture of low rank, the best q is moderate, 0.3 to 0.7", 0.3..=0.7),
        (false, false) => ("On the original, the best q is moderate, 0.3 to 0.7", 0.3..=0.7),
    }
}

fn landscape(context: &Context, cases: &'static [Case]) -> Result<Vec<Product>> {
    let powers = context.pick(vec![0.5], vec![0.2, 0.5, 0.8], all_powers());
    let caption = if context.full() { "lambda" } else { "lambda; the other powers need --full" };
    let (mut panels, mut winners) = (Vec::new(), Table::default());
    for case in cases {
        let scene = Scene::new(context, case)?;
        let lines = scene.search(context, &powers)?;
        let mut chart = Chart::new(&scene.name, caption, "PSNR in dB").log_x();
        for line in &lines {
            let points = line.iter().map(|tried| Ok((weight(tried.choice)?, tried.psnr)));
            chart.add(format!("q = {}", line[0].choice.0), points.collect::<Result<Vec<_>>>()?);
        }
        panels.push(chart);

        let (convex, concave) = (best(&lines[0])?, best(&lines[1..].concat())?);
        winners.push(&scene.name, "l1", scene.cell(&convex)?, []);
        winners.push(&scene.name, "lq", scene.cell(&concave)?, []);
        let ((text, expected), q) = (expected_powers(case), concave.choice.0);
        let (found, is_stand_in) = (format!("q = {q}"), scene.stand_in.is_some());
        winners.claim(text, vec![claim::Case { holds: expected.contains(&q), found, is_stand_in }]);
    }
    winners.claim_win(LQ_WINS, Psnr, &["lq"], &["l1"]);
    Ok(vec![Product::Figure(panels), Product::Claims(winners.claims)])
}

fn pictures(context: &Context, cases: &'static [Case]) -> Result<Vec<Product>> {
    let (mut tiles, mut winners) = (Vec::new(), Table::default());
    for case in cases {
        let scene = Scene::new(context, case)?;
        tiles.extend([scene.truth.clone(), scene.observed.to_dense()?]);
        for (name, winner) in ["l1", "lq"].into_iter().zip(scene.winners(context, Iteration::Plain)?) {
            winners.push(&scene.name, name, scene.cell(&winner)?, []);
            tiles.push(winner.trial.fit.matrix.to_dense()?);
        }
    }
    winners.claim_win(LQ_WINS, Psnr, &["lq"], &["l1"]);
    Ok(vec![Product::Pictures(tiles, 4), Product::Claims(winners.claims)])
}

fn figure1(_: &Context) -> Result<Vec<Product>> {
    let mut chart = Chart::new("each with a threshold of 1", "input", "output");
    let penalties: [(&str, PenaltyKind, _); 5] = [
        ("soft", Nuclear, None),
        ("hard", Hard, None),
        ("lq, q = 0.5", Lq, Some(0.5)),
        ("SCAD", Scad, Some(3.7)),
        ("MCP", Mcp, Some(2.5)),
    ];
    for (name, kind, theta) in penalties {
        let penalty = kind.scalar(theta)?;
        let weight = penalty.weight_for_cutoff(1.0, 1.0);
        chart.add(
            name,
            (0..=450).map(|at| f64::from(at) / 100.0).map(|input| (input, penalty.prox(input, weight, 1.0))),
        );
    }
    Ok(vec![Product::Figure(vec![chart])])
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let panel = |case: &'static Case| {
        let scene = Scene::new(context, case)?;
        let mut chart = Chart::new(scene.name.replace("40 dB, ", ""), "index", "singular value").log_y();
        let svd = dense::svd(scene.truth.as_ref())?;
        chart.add(
            "",
            svd.singular_values()
                .iter()
                .zip(1..)
                .filter(|(value, _)| **value > 1e-6)
                .map(|(&value, index)| (f64::from(index), value)),
        );
        Ok(chart)
    };
    Ok(vec![Product::Figure(CASES[..2].iter().map(panel).collect::<Result<_>>()?)])
}

/// A run of Figure 3 has converged when its pixels move by this, on a scale of 0 to 255.
const SMALL_MOVE: f64 = 1e-7;

/// The root mean square of each step's move, until it is small.
fn moves(context: &Context, scene: &Scene, q: f64, start: &LowRank) -> Result<Trial> {
    let (solver, mut previous) = (Pgd::new(penalty(q)?, weight((q, scene.case.recorded[1].1))?), start.clone());
    let moved = |progress: &Progress<'_>| {
        let distance = progress.matrix.distance(&std::mem::replace(&mut previous, progress.matrix.clone()));
        distance / scene.truth.nrows() as f64
    };
    let limits = limits(context.pick(5, 700, MAX_STEPS), 0.0);
    Trial::watched(limits, |run| solver.solve_with(&scene.observed, run.with_warm_start(start)), moved, SMALL_MOVE)
}

/// Whether the moves fall by the same factor, within a fifth of its logarithm, over each of the last two tenths.
fn linear_rate(moves: &[f64]) -> (bool, String) {
    let before_end = |tenths: usize| moves[moves.len() - 1 - tenths * (moves.len() / 10)];
    let (earlier, later) = (before_end(2) / before_end(1), before_end(1) / before_end(0));
    let holds = later > 1.0 && (later.ln() / earlier.ln() - 1.0).abs() < 0.2;
    (holds, format!("the moves fall by {}, and then by {}", short(earlier), short(later)))
}

fn figure3(context: &Context) -> Result<Vec<Product>> {
    let scene = Scene::new(context, &CASES[1])?;
    let convex = scene.recover(context, Iteration::Plain, scene.case.recorded[0], None)?;
    let starts =
        [("from zero", &LowRank::zeros(scene.truth.shape())), ("from the l1 result", &convex.trial.fit.matrix)];
    let (mut panels, mut runs, mut rates) = (Vec::new(), Table::default(), Vec::new());
    for (title, start) in starts {
        let mut chart = Chart::new(format!("{}, {title}", scene.name), "step", "root mean square of the move").log_y();
        for q in [0.0, 0.3, 0.6, 0.9] {
            context.note(format_args!("q {q}, {title}"));
            let (name, trial) = (format!("q = {q}"), moves(context, &scene, q, start)?);
            chart.add(&name, trial.by_step());
            let steps = trial.by_step().find(|&(_, moved)| moved < SMALL_MOVE).map(|(step, _)| step);
            runs.push(&name, title, Cell::of([]).with(Iterations, steps).unless(scene.stand_in), []);
            // The theorem says "eventually", so a run that has not converged says nothing against it.
            if steps.is_some() {
                let ((holds, found), is_stand_in) = (linear_rate(&trial.curve), scene.stand_in.is_some());
                rates.push(claim::Case { holds, found: format!("{name}, {title}: {found}"), is_stand_in });
            }
        }
        panels.push(chart);
    }
    let either_converged = |first: &Row, second: &Row| !first.measured.is_empty() || !second.measured.is_empty();
    let text = "It converges in fewer steps from the l1 result than from zero";
    runs.claim_win_where(text, Iterations, &["from the l1"], &["from zero"], either_converged);
    runs.claim("Where it converges, the rate is eventually linear", rates);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}
