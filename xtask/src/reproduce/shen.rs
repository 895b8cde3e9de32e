//! Shen and Liu, "An alternating minimization method for matrix completion problems".

use super::context::Context;
use super::table::{Cell, Table};
use super::trial::{Square, Trial};
use super::verdict::Metric::*;
use super::{Experiment, Product};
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
];

const TOLERANCE: f64 = 1e-12;
const RIVALS: [&str; 2] = ["LMaFit", "Alternating"];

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
    context.note(format_args!("{square}: {name}"));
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
    let trials = context.seeds(1, 10).len();
    let mut table = Table::new(format!(
        "Means of {trials} trials. The error is the residual on the entries; a run stops under 1e-12, or at 200 steps."
    ));
    for (density, rank, published) in rows {
        let square = Square::new(context, 2000, rank, density);
        for (name, (error, steps, seconds)) in ["SVT", "LMaFit", "Alternating"].into_iter().zip(published) {
            table.push(
                &square.to_string(),
                name,
                mean(context, name, square)?,
                [(Error, error), (Iterations, steps), (Seconds, seconds)],
            );
        }
    }
    let (ours, others) = (["Alternating"], ["SVT", "LMaFit"]);
    table.claim_win("Alternating takes the fewest steps", Iterations, &ours, &others);
    table.claim_win("Alternating is the fastest", Seconds, &ours, &others);
    Ok(vec![Product::Table(table)])
}

fn figure1(context: &Context) -> Result<Vec<Product>> {
    let ranks = context.pick(&[5][..], &[5, 20], &[5, 10, 15, 20]);
    let panel = |(rank, density): (usize, f64)| {
        let square = Square::new(context, 2000, rank, density);
        context.note(square);
        let (problem, mut chart) = (
            square.recipe().generate(context.seed)?,
            Chart::new(square.to_string(), "step", "residual on the entries").log_y(),
        );
        for name in RIVALS {
            chart.add(name, run(context, name, square, &problem, 0.0)?.by_step());
        }
        Ok(chart)
    };
    let settings = ranks.iter().flat_map(|&rank| [0.2, 0.5, 0.8].map(|density| (rank, density)));
    Ok(vec![Product::Figure(settings.map(panel).collect::<Result<_>>()?)])
}

/// Both rivals' seconds on the problem that `square` gives for each `x`.
fn seconds(context: &Context, mut chart: Chart, xs: &[usize], square: impl Fn(usize) -> Square) -> Result<Chart> {
    for name in RIVALS {
        chart.add(
            name,
            xs.iter()
                .map(|&x| Ok((x as f64, mean(context, name, square(x))?.get(Seconds))))
                .collect::<Result<Vec<_>>>()?,
        );
    }
    Ok(chart)
}

fn figure2(context: &Context) -> Result<Vec<Product>> {
    let percents: Vec<usize> = (10..=95).step_by(context.pick(85, 20, 5)).collect();
    let panel = |&rank: &usize| {
        let chart = Chart::new(format!("n = 2000, rank {rank}"), "percent seen", "seconds");
        seconds(context, chart, &percents, |percent| Square::new(context, 2000, rank, percent as f64 / 100.0))
    };
    Ok(vec![Product::Figure(
        context.pick(&[5][..], &[5, 20], &[5, 10, 15, 20]).iter().map(panel).collect::<Result<_>>()?,
    )])
}

fn figure3(context: &Context) -> Result<Vec<Product>> {
    let sizes: Vec<usize> = (200..=context.pick(200, 2000, 4000)).step_by(context.pick(200, 600, 200)).collect();
    let panel = |(rank, density): (usize, f64)| {
        let chart = Chart::new(format!("rank {rank}, {:.0}% seen", 100.0 * density), "n", "seconds");
        seconds(context, chart, &sizes, |size| Square::new(context, size, rank, density))
    };
    let settings = [5, 10].into_iter().flat_map(|rank| [0.3, 0.5, 0.7].map(|density| (rank, density)));
    Ok(vec![Product::Figure(settings.map(panel).collect::<Result<_>>()?)])
}
