//! Shen and Liu, "An alternating minimization method for matrix completion problems".

use super::context::{Context, trials};
use super::table::{Cell, Row, Table};
use super::trial::{Square, Trial};
use super::verdict::Metric::*;
use super::{Experiment, Product, causes};
use crate::Result;
use mc_eval::Problem;
use mc_io::internal::Chart;
use mc_solvers::baselines::{Lmafit, Svt};
use mc_solvers::{Alternating, Progress, Solver};

pub(super) const EXPERIMENTS: &[Experiment] = &[
    ("table1", "speed on 2000 x 2000 (Table 3.1)", table1),
    ("figure1", "error against steps", figure1),
    ("figure2", "seconds against the share seen", figure2),
    ("figure3", "seconds against size", figure3),
    ("causes", causes::TITLE, causes::shen),
];

const TOLERANCE: f64 = 1e-12;
const RIVALS: [&str; 2] = ["LMaFit", "Alternating"];
const OURS: &[&str] = &["Alternating"];
const THEIRS: &[&str] = &["SVT", "LMaFit"];

/// Rule (3.1), in place of each solver's own: 200 steps, or a residual under `enough`.
fn run(context: &Context, name: &str, square: Square, problem: &Problem, enough: f64) -> Result<Trial> {
    let solver: Box<dyn Solver> = match name {
        "SVT" => Box::new(Svt::new().with_tau(5.0 * square.size as f64)),
        "LMaFit" => Box::new(Lmafit::new(square.rank)),
        _ => Box::new(Alternating::new(square.rank)),
    };
    let residual = |progress: &Progress<'_>| progress.record.relative_residual;
    Trial::watched(
        context.steps(200).with_tolerance(0.0),
        |run| solver.solve_with(&problem.observed, run),
        residual,
        enough,
    )
}

fn mean(context: &Context, name: &str, square: Square) -> Result<Cell> {
    square.mean(&context.seeds(1, 10), |problem| {
        let trial = run(context, name, square, problem, TOLERANCE)?;
        Ok(trial.cell([(Error, trial.curve.last().copied().unwrap_or(1.0))]))
    })
}

fn table1(context: &Context) -> Result<Vec<Product>> {
    let rows = [
        (0.2, 5, [(8.947e-13, 126.0, 10.288), (8.396e-13, 67.7, 1.746), (8.880e-13, 42.7, 1.218)]),
        (0.2, 10, [(1.183e-7, 190.2, 22.593), (9.005e-13, 66.8, 1.892), (8.525e-13, 57.3, 1.821)]),
        (0.4, 5, [(8.494e-13, 87.0, 12.286), (7.022e-13, 33.3, 1.376), (6.705e-13, 24.2, 1.100)]),
        (0.4, 10, [(8.702e-13, 101.7, 19.319), (7.169e-13, 39.2, 1.722), (7.001e-13, 29.9, 1.468)]),
        (0.6, 5, [(8.470e-13, 72.3, 14.429), (6.895e-13, 33.2, 1.821), (5.106e-13, 18.0, 1.096)]),
        (0.6, 10, [(8.465e-13, 80.4, 18.717), (7.573e-13, 39.1, 2.237), (5.467e-13, 21.0, 1.334)]),
        (0.8, 5, [(8.765e-13, 62.3, 15.112), (6.556e-13, 23.1, 1.547), (3.881e-13, 15.0, 1.100)]),
        (0.8, 10, [(8.180e-13, 67.5, 19.641), (6.421e-13, 25.1, 1.801), (4.308e-13, 16.7, 1.322)]),
    ];
    let mut table = Table::new(format!(
        "{} The error is the residual on the entries; a run stops under 1e-12, or at 200 steps.",
        trials(&context.seeds(1, 10))
    ));
    for (density, rank, published) in rows {
        let square = Square::new(context, 2000, rank, density);
        for (name, (error, steps, seconds)) in ["SVT", "LMaFit", "Alternating"].into_iter().zip(published) {
            let cell = context.cell(&square.to_string(), name, true, || mean(context, name, square))?;
            table.push(&square.to_string(), name, cell, [(Error, error), (Iterations, steps), (Seconds, seconds)]);
        }
    }
    table.claim_win("Alternating takes the fewest steps", Iterations, OURS, THEIRS);
    table.claim_win("Alternating is the fastest", Seconds, OURS, THEIRS);
    Ok(vec![Product::Table(table)])
}

/// The ranks of Figures 1 and 2, and what a panel must say of those that are left out.
fn ranks(context: &Context) -> (&'static [usize], &'static str) {
    const FEWER: &str = "; ranks 10 and 15 need --full";
    context.pick((&[5], FEWER), (&[5, 20], FEWER), (&[5, 10, 15, 20], ""))
}

fn figure1(context: &Context) -> Result<Vec<Product>> {
    let ((ranks, remark), mut panels, mut runs) = (ranks(context), Vec::new(), Table::default());
    for &rank in ranks {
        for density in [0.2, 0.5, 0.8] {
            let square = Square::new(context, 2000, rank, density);
            context.note(square);
            let problem = square.recipe().generate(context.seed)?;
            let mut chart = Chart::new(square.to_string(), format!("step{remark}"), "residual on the entries").log_y();
            for name in RIVALS {
                let trial = run(context, name, square, &problem, 0.0)?;
                chart.add(name, trial.by_step());
                let steps = trial.by_step().find(|&(_, residual)| residual < TOLERANCE).map(|(step, _)| step);
                let cell = Cell::of([]).with(Iterations, steps).with(Error, trial.curve.last().copied());
                runs.push(&square.to_string(), name, cell, []);
            }
            panels.push(chart);
        }
    }
    runs.claim_win("Alternating usually reaches 1e-12 in fewer steps", Iterations, OURS, THEIRS).usually();
    runs.claim_win("Alternating always ends at the lower residual", Error, OURS, THEIRS);
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

/// Draws both rivals' seconds on each problem, at its `x`, and adds them to the `runs`.
fn seconds(context: &Context, mut chart: Chart, problems: &[(usize, Square)], runs: &mut Table) -> Result<Chart> {
    for name in RIVALS {
        let mut points = Vec::new();
        for &(x, square) in problems {
            let cell = context.cell(&square.to_string(), name, true, || mean(context, name, square))?;
            points.push((x as f64, cell.get(Seconds)));
            runs.push(&square.to_string(), name, cell, []);
        }
        chart.add(name, points);
    }
    Ok(chart)
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let ((ranks, remark), mut panels, mut runs) = (ranks(context), Vec::new(), Table::default());
    for &rank in ranks {
        let percents = (10..=95).step_by(context.pick(85, 20, 5));
        let problem = |percent: usize| (percent, Square::new(context, 2000, rank, percent as f64 / 100.0));
        let chart = Chart::new(format!("n = 2000, rank {rank}"), format!("percent seen{remark}"), "seconds");
        panels.push(seconds(context, chart, &percents.map(problem).collect::<Vec<_>>(), &mut runs)?);
    }
    runs.claim_win("Alternating is usually the faster", Seconds, OURS, THEIRS).usually();
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}

fn figure3(context: &Context) -> Result<Vec<Product>> {
    let (mut panels, mut runs) = (Vec::new(), Table::default());
    for rank in [5, 10] {
        for density in [0.3, 0.5, 0.7] {
            let sizes = (200..=context.pick(200, 2000, 4000)).step_by(context.pick(200, 600, 200));
            let problems: Vec<_> = sizes.map(|size| (size, Square::new(context, size, rank, density))).collect();
            let chart = Chart::new(format!("rank {rank}, {:.0}% seen", 100.0 * density), "n", "seconds");
            panels.push(seconds(context, chart, &problems, &mut runs)?);
        }
    }
    let is_half = |row: &Row| row.setting.ends_with("50% seen");
    runs.claim_win_where("At 30% and 70% seen, alternating is the faster", Seconds, OURS, THEIRS, |row, _| {
        !is_half(row)
    });
    runs.claim_win_where("At 50% seen, LMaFit is the faster", Seconds, THEIRS, OURS, |row, _| is_half(row));
    Ok(vec![Product::Figure(panels), Product::Claims(runs.claims)])
}
