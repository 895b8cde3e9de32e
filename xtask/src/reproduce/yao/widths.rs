//! Figures 3 and 6: the width `k` of the paper's warm start, against the rank that a step needs.

use super::contest::{Contest, Model, TOLERANCE};
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::claim::{Case, Claim};
use crate::reproduce::context::Context;
use crate::reproduce::trial::Trial;
use mc_io::internal::Chart;
use mc_solvers::linalg::internal::vector;
use mc_solvers::linalg::{Combination, Operator, PlusLowRank, Sparse, partial_svd};
use mc_solvers::{Fancl, LowRank, Observed, Progress, Solver, Svd};

const TAU: f64 = 1.01;

/// The number of singular values above `cutoff`, which is thought to be about `guess`.
fn count_above(matrix: &dyn Operator, cutoff: f64, guess: usize) -> Result<usize> {
    let most = matrix.shape().0.min(matrix.shape().1);
    let mut asked = (guess + 2).min(most);
    loop {
        let svd = partial_svd(matrix, asked, 1e-4, 0)?;
        let count = svd.singular_values().iter().filter(|&&value| value > cutoff).count();
        if count < asked || asked == most {
            return Ok(count);
        }
        asked = (2 * asked).min(most);
    }
}

/// The rank that an exact step from the last two iterates has: the values of the paper's `X_gd` above the `cutoff`.
fn needed_rank(train: &Observed, [last, before]: &[LowRank; 2], progress: &Progress<'_>, cutoff: f64) -> Result<usize> {
    let momentum = progress.record.momentum;
    let mut residual = train.residual(last);
    vector::blend(1.0 + momentum, &mut residual, -momentum, &train.residual(before));
    let (origin, descent) = (Combination::extrapolate(last, before, momentum), Sparse::new(train, residual));
    count_above(&PlusLowRank::new(origin, 1.0 / TAU, &descent), cutoff, progress.record.rank)
}

/// A run from the paper's warm start. Its curve is the rank that an exact step would have had.
fn run(context: &Context, contest: &Contest, model: Model, accelerated: bool) -> Result<Trial> {
    let setting = contest.tuned(context, model)?;
    let ((penalty, _), (own_penalty, weight)) = (model.penalty(setting, 0)?, model.penalty(setting, 0)?);
    let solver = if accelerated { Fancl::accelerated(own_penalty, weight) } else { Fancl::new(own_penalty, weight) };
    let solver = solver.with_tau(TAU).with_svd(Svd::PowerFromLastTwo(3));

    let zeros = LowRank::zeros(contest.train.shape());
    let mut last_two = [zeros.clone(), zeros];
    let watch = |progress: &Progress<'_>| {
        let cutoff = penalty.cutoff(0, progress.record.weight.unwrap_or(weight), 1.0 / TAU);
        let needed = needed_rank(&contest.train, &last_two, progress, cutoff);
        last_two.swap(0, 1);
        last_two[0] = progress.matrix.clone();
        needed.map_or(f64::NAN, |rank| rank as f64)
    };
    let limits = context.steps(5000).with_tolerance(TOLERANCE);
    Trial::watched(limits, |run| solver.solve_with(&contest.train, run), watch, f64::NEG_INFINITY)
}

pub(super) fn figure(context: &Context, contest: &Contest) -> Result<Vec<Product>> {
    let (mut panels, mut wide_enough, mut closed, mut low) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (model, penalty) in [(Model::Capped, "capped l1"), (Model::Lsp, "LSP")] {
        for (accelerated, solver) in [(false, "FaNCL"), (true, "FaNCL-acc")] {
            let name = format!("{}: {solver}, {penalty}", contest.label);
            context.note(&name);
            let trial = run(context, contest, model, accelerated)?;
            let history = &trial.fit.history;
            let mut chart = Chart::new(&name, "step", "directions");
            chart.add("k", history.iter().map(|record| (record.iteration as f64, record.width as f64)));
            chart.add("rank of the result", history.iter().map(|record| (record.iteration as f64, record.rank as f64)));
            chart.add("rank of an exact step", trial.by_step());
            panels.push(chart);

            let is_stand_in = contest.stand_in.is_some();
            let case = |holds, found: String| Case { holds, found: format!("{name}: {found}"), is_stand_in };
            let enough = history.iter().zip(&trial.curve).filter(|(record, needed)| record.width as f64 >= **needed);
            let narrow = history.len() - enough.count();
            wide_enough.push(case(narrow == 0, format!("too narrow in {narrow} of {} steps", history.len())));
            let last = history.last().ok_or("the run took no step")?;
            closed.push(case(
                last.width == last.rank,
                format!("k ends at {}, and the rank at {}", last.width, last.rank),
            ));
            let highest = history.iter().map(|record| record.rank).max().unwrap_or(0);
            let (rows, columns) = contest.train.shape();
            low.push(case(10 * highest <= rows.min(columns), format!("rank {highest}")));
        }
    }
    let claims = vec![
        Claim::of("k is at least the rank of an exact step, as Proposition 3.5 assumes", wide_enough),
        Claim::of("k falls to the rank by the end", closed),
        Claim::of("Every iterate has a low rank, a tenth of the side at most", low),
    ];
    Ok(vec![Product::Figure(panels), Product::Claims(claims)])
}
