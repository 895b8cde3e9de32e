use super::standard_unit;
use crate::driver::{Defaults, Step};
use crate::parts::{Iterate, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::{check, regress_rows};
use mc_linalg::{LowRank, PlusLowRank, Result, Sparse, partial_svd};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 1000, tolerance: 1e-5 };
const POWER: f64 = 0.5;
const WEIGHT: f64 = 1e-6;

/// t-IRucLq-M (Lai, Xu and Yin, 2013): aims at the least `trace (X X' + e^2 I)^(1/4) + |residual|^2 / 2e-6`, with
/// a reweighting that is truncated to the top `K` singular vectors.
///
/// By the Woodbury identity a step is one `K x K` ridge regression for each row. `X` is then their low-rank
/// fit, which is the estimate, plus nearly all of its residual. `e` follows 0.9 of the `(K + 1)`th singular value.
/// `K` is cut once, at a gap in the spectrum. It stops when that value vanishes or stops changing, within the
/// tolerance (`1e-5`; 1000 steps). A step costs `O(entries K^2 + m K^3)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Iruclq {
    rank: usize,
}

impl Iruclq {
    /// Starts from this `K`. The authors take one and a half times the rank.
    pub fn new(rank: usize) -> Self {
        Self { rank }
    }
}

impl Solver for Iruclq {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        check::rank("rank", self.rank, data.shape())?;
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let (mut rank, mut was_cut) = (problem.fix_rank(self.rank)?, false);
        let (entries, unit, (rows, columns)) = (problem.data(), standard_unit(&problem), data.shape());
        let (mut smoothing, mut last_tail, mut calm_steps, mut kept_share) = (f64::INFINITY, f64::INFINITY, 0, 1.0);

        driver.drive(&problem, Proximal::new(&problem, Svd::Lanczos)?, |proximal| {
            let residual = Sparse::new(entries, &proximal.current.residual);
            let whole = PlusLowRank::new(&proximal.current.matrix, kept_share, &residual);
            let svd = partial_svd(&whole, (rank + 1).min(rows).min(columns), 1e-3, problem.seed)?;
            if let Some(gap) = gap_in(&svd.singular_values()[..rank.min(svd.rank())]).filter(|_| !was_cut) {
                (rank, was_cut) = (gap, true);
            }
            let tail = svd.singular_value(rank) / unit;
            smoothing = smoothing.min(if smoothing.is_finite() { 0.9 * tail } else { tail }).max(1e-12);

            let svd = svd.truncated(rank);
            kept_share = 1.0 / (1.0 + WEIGHT * POWER * smoothing.powf(POWER - 2.0));
            let ridge = |value: &f64| {
                1.0 / kept_share / ((1.0 + (value / unit / smoothing).powi(2)).powf(1.0 - POWER / 2.0) - 1.0).max(1e-12)
            };
            let ridge: Vec<f64> = svd.singular_values().iter().map(ridge).collect();
            let left = regress_rows(entries, svd.right(), &ridge, None);
            let step = proximal.accept(Iterate::new(entries, LowRank::from_factors(&left, svd.right())?)?);

            let calm = (tail - std::mem::replace(&mut last_tail, tail)).abs() < problem.tolerance * tail.max(1.0);
            calm_steps = if calm { calm_steps + 1 } else { 0 };
            Ok(Step {
                width: rank,
                end: (tail < problem.tolerance || calm_steps == 3).then_some(Status::Converged),
                ..step
            })
        })
    }
}

/// The rank at which the ratio of neighbouring squares is over ten times the mean of the other such ratios.
fn gap_in(values: &[f64]) -> Option<usize> {
    let ratios: Vec<f64> = values.windows(2).map(|pair| (pair[0] / pair[1]).powi(2)).collect();
    let (at, widest) = ratios.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
    (ratios.len() > 1 && ratios.len() as f64 * widest > 10.0 * (ratios.iter().sum::<f64>() - widest)).then_some(at + 1)
}
