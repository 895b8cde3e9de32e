//! Tests of why rows of Tables 4, 6 and 9 differ.

use super::contest::{Contest, Entrant, Model, TOLERANCE};
use super::outliers::{self, Goal};
use super::{ratings, synthetic};
use crate::Result;
use crate::reproduce::context::Context;
use crate::reproduce::data::ML_100K;
use crate::reproduce::table::Cell;
use crate::reproduce::trial::Trial;
use crate::reproduce::verdict::Metric::*;
use crate::reproduce::{Product, causes};

/// Raises the tuned cutoff by a twentieth at a time, until the fit's rank is `rank` at most.
fn at_rank(context: &Context, contest: &Contest, entrant: Entrant, rank: usize) -> Result<Cell> {
    let mut cutoff = contest.tuned(context, entrant.0)?;
    loop {
        let trial = run(context, contest, entrant, cutoff, TOLERANCE)?;
        if trial.fit.matrix.rank() <= rank {
            return Ok(contest.figures(&trial));
        }
        cutoff *= 1.05;
    }
}

fn run(context: &Context, contest: &Contest, entrant: Entrant, cutoff: f64, tolerance: f64) -> Result<Trial> {
    let solver = entrant.solver(cutoff, contest.spared)?;
    Trial::plain(context.steps(5000).with_tolerance(tolerance), |run| solver.solve_with(&contest.train, run))
}

pub(super) fn table(context: &Context) -> Result<Vec<Product>> {
    let mut table = causes::table(
        context,
        "The weight rises until the rank is the paper's, or the tolerance changes. Table 9's weights give the least \
         error at which the training half has the right rank, and a support that rounds to 100.0%.",
    );
    let (mut drawn, mut rated) = (Vec::new(), Vec::new());
    for seed in causes::seeds(context) {
        drawn.push(synthetic::contest(context, 500, seed)?);
        rated.push(ratings::contest(context, ML_100K, seed)?);
    }

    let rows = [
        (&drawn, Entrant(Model::Nuclear, "AIS-Impute"), 55, 4.11e-2),
        (&drawn, Entrant(Model::Nuclear, "active"), 53, 5.37e-2),
        (&rated, Entrant(Model::Nuclear, "AIS-Impute"), 36, 0.878),
        (&rated, Entrant(Model::Capped, "FaNCL"), 3, 0.855),
        (&rated, Entrant(Model::Tnn, "FaNCL"), 3, 0.865),
        (&rated, Entrant(Model::Tnn, "FaNCL-acc"), 3, 0.861),
    ];
    for (contests, entrant, rank, error) in rows {
        let (first, name) = (&contests[0], format!("{}, at the paper's rank", entrant.name()));
        let mean = || Cell::mean(contests.iter().map(|contest| at_rank(context, contest, entrant, rank)));
        let cell = context.cell(&first.label, &name, true, mean)?;
        table.push(&first.label, &name, cell, [(first.metrics[0], error), (ChosenRank, rank as f64)]);
    }

    // If FaNCL-acc does worse with TNN only because it gets further, FaNCL will too when it is made to go on.
    let entrant = Entrant(Model::Tnn, "FaNCL");
    for tolerance in [1e-3, TOLERANCE, 1e-5] {
        let name = format!("{}, tolerance {tolerance:e}", entrant.name());
        let trial = |contest: &Contest| {
            Ok(contest.figures(&run(context, contest, entrant, contest.tuned(context, Model::Tnn)?, tolerance)?))
        };
        let cell = context.cell(&rated[0].label, &name, true, || Cell::mean(rated.iter().map(trial)))?;
        table.push(&rated[0].label, &name, cell, [(Rmse, 0.865)]);
    }

    for (size, errors, _) in outliers::PUBLISHED {
        for entrant in [Entrant(Model::Nuclear, "APG"), Entrant(Model::Lsp, "FaNCL-acc")] {
            let (setting, name) = (format!("Table 9, m = {size}"), format!("{}, tuned for support", entrant.name()));
            let mean = || outliers::mean(context, size, entrant, Goal::RightSupport);
            let cell = context.cell(&setting, &name, size < 2000, mean)?;
            table.push(&setting, &name, cell, outliers::published(size, errors, entrant.0));
        }
    }
    Ok(vec![Product::Table(table)])
}
