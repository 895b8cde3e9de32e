//! Tests of why a row of Lazzaro, Shen or Araujo differs. Each changes one thing, and keeps the paper's figures beside
//! it, so a row that now agrees has its cause.

use super::Product;
use super::context::{Context, trials};
use super::table::{Cell, Table};
use super::trial::{Square, Trial};
use super::verdict::Figures;
use super::verdict::Metric::*;
use crate::Result;
use mc_solvers::baselines::{Ipms, Svt};
use mc_solvers::{Frsi, Limits, Solver, Svd, TwoPhase};

pub(super) const TITLE: &str = "tests of why rows differ";

pub(super) fn table(context: &Context, what_changes: &str) -> Table {
    Table::new(format!(
        "Each row changes one thing in a row that differs, and is judged against that row's published figures. \
         {what_changes} {}",
        trials(&seeds(context))
    ))
}

pub(super) fn seeds(context: &Context) -> Vec<u64> {
    context.seeds(1, 5)
}

/// The mean of runs that end at their `limits`, or when the error against the true matrix is under `enough`.
fn recover(context: &Context, square: Square, solver: &dyn Solver, limits: Limits, enough: f64) -> Result<Cell> {
    square.mean(&seeds(context), |problem| {
        let trial = Trial::against_truth(limits, solver, problem, enough)?;
        let values = trial.fit.matrix.singular_values();
        Ok(trial.recovery(&problem.truth)?.with(LeastValue, values.last().map(|least| least / values[0])))
    })
}

pub(super) fn lazzaro(context: &Context) -> Result<Vec<Product>> {
    let mut table = table(context, "IPMS is told the rank.");
    for (size, rank, density) in [(40, 9, 0.5), (500, 20, 0.15), (500, 20, 0.1), (1000, 20, 0.06), (1000, 30, 0.1)] {
        let square = Square::new(context, size, rank, density);
        let (setting, solver) = (format!("Table III, {square}"), Ipms::new().with_rank(square.rank));
        let measure = || recover(context, square, &solver, context.steps(3000), 1e-3);
        let name = "IPMS, told the rank";
        table.push(&setting, name, context.cell(&setting, name, true, measure)?, [(ErrorUnder, 1e-3)]);
    }
    Ok(vec![Product::Table(table)])
}

pub(super) fn shen(context: &Context) -> Result<Vec<Product>> {
    let mut table = table(context, "SVT's tau, which the paper does not give, varies.");
    for (density, rank, steps) in [(0.2, 5, 126.0), (0.4, 10, 101.7), (0.8, 5, 62.3)] {
        let square = Square::new(context, 2000, rank, density);
        for factor in [5.0, 2.5, 1.25] {
            let (setting, name) = (format!("Table 3.1, {square}"), format!("SVT, tau = {factor} n"));
            let solver = Svt::new().with_tau(factor * square.size as f64);
            let measure = || recover(context, square, &solver, context.steps(200).with_tolerance(1e-12), 0.0);
            table.push(&setting, &name, context.cell(&setting, &name, true, measure)?, [(Iterations, steps)]);
        }
    }
    Ok(vec![Product::Table(table)])
}

pub(super) fn araujo(context: &Context) -> Result<Vec<Product>> {
    let mut table = table(context, "The stopping rule, the length of SVT's step, or the kind of SVD changes.");
    let mut add = |square: Square, name: &str, solver: &dyn Solver, limits: Limits, enough: f64, paper: Figures| {
        let setting = square.to_string();
        let cell = context.cell(&setting, name, true, || recover(context, square, solver, limits, enough))?;
        table.push(&setting, name, cell, paper);
        Result::Ok(())
    };

    for (rank, beta, steps, error) in [(10, 13.0, 16.0, 5.84e-6), (40, 10.0, 25.0, 1.63e-6), (100, 5.0, 38.0, 5.42e-5)]
    {
        let (square, paper) = (Square::new(context, 1000, rank, 0.6), [(Iterations, steps), (Error, error)]);
        let solver = TwoPhase::new(square.rank).with_beta(beta);
        add(square, "Two-phase, to the printed error", &solver, context.steps(1000), error, paper.into())?;
    }
    for (rank, steps, error) in [(40, 28, 2.90e-4), (80, 42, 5.71e-4), (100, 46, 1.21e-4)] {
        let (square, limits) = (Square::new(context, 1000, rank, 0.6), context.steps(steps).with_tolerance(0.0));
        add(square, "FRSI, for the printed steps", &Frsi::new(square.rank), limits, 0.0, [(Error, error)].into())?;
    }
    let square = Square::new(context, 1000, 10, 0.1);
    for factor in [1.2, 1.0] {
        let solver = Svt::new().with_tau(5.0 * square.size as f64).with_delta(factor / square.density);
        let (name, paper) = (format!("SVT, step {factor} / share seen"), [(Iterations, 174.0), (Error, 1.44e-4)]);
        add(square, &name, &solver, context.steps(500), 0.0, paper.into())?;
    }
    let square = Square::new(context, 1000, 20, 0.1);
    for (name, svd) in [("Two-phase", Svd::Power(2)), ("Two-phase, with Lanczos", Svd::Lanczos)] {
        let solver = TwoPhase::new(square.rank).with_beta(12.0).with_svd(svd);
        let paper = [(Iterations, 102.0), (Error, 3.25e-1), (Rank, 20.0)];
        add(square, name, &solver, context.steps(1000), 0.0, paper.into())?;
    }
    Ok(vec![Product::Table(table)])
}
