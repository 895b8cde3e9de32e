//! Section 6.2.1: robust PCA of synthetic matrices.

use super::contest::{Entrant, Model, same_penalty};
use super::separation::{ENTRANTS, Weights};
use crate::Result;
use crate::reproduce::Product;
use crate::reproduce::context::{Context, trials};
use crate::reproduce::table::{Cell, Table};
use crate::reproduce::verdict::Figures;
use crate::reproduce::verdict::Metric::*;
use mc_eval::{Synthetic, corrupted};
use mc_solvers::Observed;
use mc_solvers::linalg::internal::vector;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// The weights lie on ladders with this many rungs to a doubling.
const RUNGS: i32 = 8;
/// A move must lower the error by this share, or the search would wander where the error is flat.
const LEAST_GAIN: f64 = 1e-3;

/// Each size, with the paper's NMSE for the nuclear norm and for the other penalties, and each entrant's seconds.
pub(super) const PUBLISHED: [(usize, [f64; 2], [f64; 7]); 3] = [
    (500, [4.88e-3, 4.51e-3], [4.3, 8.5, 0.8, 8.3, 0.8, 8.5, 0.8]),
    (1000, [3.31e-3, 2.93e-3], [24.5, 42.9, 2.8, 42.6, 2.9, 43.2, 2.9]),
    (2000, [2.40e-3, 2.16e-3], [281.2, 614.1, 24.9, 638.8, 26.6, 640.7, 26.9]),
];

/// What the weights are tuned for, which the paper does not say.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Goal {
    LeastError,
    /// The least error at which the rank is right, and the support rounds to 100.0%.
    RightSupport,
}

/// Half of the columns of a problem.
struct Half {
    name: String,
    rank: usize,
    observed: Observed,
    /// At each entry, the true outlier, and the data without its noise.
    outliers: Vec<f64>,
    clean: Vec<f64>,
}

/// The training and the test columns. All are drawn alike, so the first half is as random as any.
fn halves(context: &Context, size: usize, seed: u64) -> Result<[Half; 2]> {
    let (side, rank) = if context.tiny() { (30, 1) } else { (size, size / 100) };
    let problem = corrupted(&Synthetic::new((side, side), rank).with_density(1.0).with_noise(0.1), 0.01, seed)?;
    let half = |columns: Range<usize>| -> Result<Half> {
        let first = columns.start;
        let inside = problem.observed.iter().filter(|(_, column, _)| columns.contains(column));
        let entries = inside.map(|(row, column, value)| (row, column - first, value));
        let observed = Observed::from_triplets((side, columns.len()), entries)?;
        let (mut outliers, mut clean) = (Vec::new(), Vec::new());
        for (row, column, _) in observed.iter() {
            let outlier = problem.outliers.get(row, column + first).unwrap_or(0.0);
            outliers.push(outlier);
            clean.push(problem.truth.get(row, column + first) + outlier);
        }
        Ok(Half { name: format!("m = {size}, seed {seed}"), rank, observed, outliers, clean })
    };
    Ok([half(0..side / 2)?, half(side / 2..side)?])
}

impl Half {
    fn measure(&self, context: &Context, entrant: Entrant, weights: Weights) -> Result<Cell> {
        let trial = weights.run(context, entrant, &self.observed, |_| f64::NAN)?;
        let [sparse, sum] = weights.parts(&self.observed, &trial.fit.matrix);
        let count = |test: fn(bool, bool) -> bool| {
            vector::sum_pairs(&sparse, &self.outliers, |found, real| f64::from(test(found != 0.0, real != 0.0)))
        };
        let hits = count(|found, real| found && real);
        Ok(trial.cell([
            (Nmse, vector::distance(&sum, &self.clean) / vector::norm(&self.clean)),
            (Rank, trial.fit.matrix.rank() as f64),
            (Support, count(|found, real| found == real) / sparse.len() as f64),
            (Precision, hits / count(|found, _| found).max(1.0)),
            (Recall, hits / count(|_, real| real).max(1.0)),
            (SparseWeight, weights.sparse),
        ]))
    }

    /// The weights that meet the goal on this half, with the model's fastest solver.
    ///
    /// One rung sets the sparse weight, and the other the cutoff as a multiple of it. The search starts from the
    /// entries' median size, moves while it gains, and then halves its stride.
    fn tuned(&self, context: &Context, model: Model, goal: Goal) -> Result<Rc<Weights>> {
        let spared = match model {
            Model::Tnn => self.rank_found(context, goal)?,
            _ => 0,
        };
        context.remembered(format!("{}: tuning {model:?} for {goal:?}", self.name), || {
            let mut sizes = vector::map(self.observed.values(), f64::abs);
            let median = *sizes.select_nth_unstable_by(self.observed.len() / 2, f64::total_cmp).1;
            let (rows, columns) = self.observed.shape();
            let height = |rung: i32| 2f64.powf(f64::from(rung) / f64::from(RUNGS));
            let weights = |[first, second]: [i32; 2]| {
                let sparse = median * height(first);
                // Noise of deviation 1 has singular values up to this.
                let edge = (rows as f64).sqrt() + (columns as f64).sqrt();
                Weights { cutoff: sparse * edge * height(second), sparse, spared }
            };
            let mut known = HashMap::new();
            let mut error = |rungs: [i32; 2]| -> Result<f64> {
                if let Some(&error) = known.get(&rungs) {
                    return Ok(error);
                }
                let cell = self.measure(context, Entrant(model, "FaNCL-acc"), weights(rungs))?;
                let is_right = cell.get(Support) >= 0.9995 && cell.get(Rank) == self.rank as f64;
                let error = if is_right || goal == Goal::LeastError { cell.get(Nmse) } else { f64::INFINITY };
                known.insert(rungs, error);
                Ok(error)
            };

            let (mut best, mut stride) = ([0, 0], RUNGS);
            while stride > 0 {
                let before = best;
                for [first, second] in [[-stride, 0], [0, -stride], [stride, 0], [0, stride]] {
                    let next = [best[0] + first, best[1] + second];
                    if error(next)? < error(best)? * (1.0 - LEAST_GAIN) {
                        best = next;
                        break;
                    }
                }
                if best == before {
                    stride /= 2;
                }
            }
            Ok(weights(best))
        })
    }

    /// The rank that the tuned LSP finds here.
    fn rank_found(&self, context: &Context, goal: Goal) -> Result<usize> {
        let (entrant, weights) = (Entrant(Model::Lsp, "FaNCL-acc"), *self.tuned(context, Model::Lsp, goal)?);
        Ok(self.measure(context, entrant, weights)?.get(Rank) as usize)
    }
}

/// The mean over the trials, of the test half's figures at the training half's weights.
pub(super) fn mean(context: &Context, size: usize, entrant: Entrant, goal: Goal) -> Result<Cell> {
    Cell::mean(context.seeds(1, 5).into_iter().map(|seed| {
        let [train, test] = halves(context, size, seed)?;
        test.measure(context, entrant, *train.tuned(context, entrant.0, goal)?)
    }))
}

pub(super) fn published(size: usize, errors: [f64; 2], model: Model) -> Figures {
    let error = errors[usize::from(model != Model::Nuclear)];
    Figures::from([(Nmse, error), (Rank, size as f64 / 100.0), (Support, 1.0)])
}

pub(super) fn table9(context: &Context) -> Result<Vec<Product>> {
    let mut table = Table::new(format!(
        "{} As in the paper, both weights are tuned on half of the columns, and the figures are from \
         the other half. It does not say what is tuned for: here it is the NMSE, against the true matrix. TNN spares \
         the rank that LSP found in tuning. `causes` tunes for the support too.",
        trials(&context.seeds(1, 5))
    ));
    for (size, errors, seconds) in PUBLISHED {
        let setting = format!("m = {size}");
        for (entrant, seconds) in ENTRANTS.into_iter().zip(seconds) {
            let is_quick = size == 500 || (size == 1000 && entrant.1 != "GPG");
            let measure = || mean(context, size, entrant, Goal::LeastError);
            let cell = context.cell(&setting, &entrant.name(), is_quick, measure)?;
            let mut paper = published(size, errors, entrant.0);
            paper.insert(Seconds, seconds);
            table.push(&setting, &entrant.name(), cell, paper);
        }
    }
    let all = ["APG", "GPG", "FaNCL"];
    table.claim_each("Every method finds the rank", Rank, &all, |row, rank| rank == row.paper[&Rank]);
    table.claim_each("Every method finds the outliers' support", Precision, &all, |row, precision| {
        precision == 1.0 && row.measured[&Recall] == 1.0
    });
    table.claim_win("Nonconvex penalties are more accurate than the nuclear norm", Nmse, &["GPG", "FaNCL"], &["APG"]);
    table.claim_win_where("FaNCL-acc is the fastest", Seconds, &["FaNCL"], &["APG", "GPG"], |ours, theirs| {
        theirs.solver == "APG" || same_penalty(ours, theirs)
    });
    Ok(vec![Product::Table(table)])
}
