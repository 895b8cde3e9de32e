use crate::driver::{Defaults, Step};
use crate::parts::Proximal;
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::Result;
use mc_linalg::internal::check;
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 3000, tolerance: 1e-6 };
/// Stand-ins for the published constants: the shrinkage, and the fall and floor of the share that counts a value in.
const DELTA: f64 = 0.1;
const FALL: f64 = 1.02;
const LEAST_SHARE: f64 = 0.05;
const LAG: f64 = 0.01;

/// Iterative partial matrix shrinkage (Konishi, Uruma, Takahashi and Furukawa, 2014). **This is a reconstruction**
/// from Lazzaro's description: neither the article nor its code was consulted, and its constants are stand-ins.
///
/// A step fills the gaps from the estimate, keeps the first `k` singular values, and lowers the others by a tenth of
/// the `k`th. Unless it is given, `k` counts the values above a share of the largest, which falls from 1 to 0.05. It
/// stops when the estimate moves by a share under the tolerance (`1e-6`; 3000 steps).
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Ipms {
    rank: Option<usize>,
}

impl Ipms {
    /// Estimates the rank.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves this many values unshrunk.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank) }
    }
}

impl Solver for Ipms {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        self.rank.map(|rank| check::rank("rank", rank, data.shape())).transpose()?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let mut share = if self.rank.is_some() { LEAST_SHARE } else { 1.0f64 };
        let mut proximal = Proximal::new(&problem, Svd::Power(2))?;
        proximal.subspace.look_for(self.rank.unwrap_or(0));

        driver.drive(&problem, proximal, |proximal| {
            // As with any falling threshold, it waits for an iterate that lags behind it.
            let matrix = &proximal.current.matrix;
            if proximal.relative_change() * matrix.norm() <= LAG * share * matrix.singular_value(0) {
                share = (share / FALL).max(LEAST_SHARE);
            }
            let next = proximal.propose_with(1.0, |spectrum| {
                let counted = || spectrum.iter().filter(|&&value| value >= share * spectrum[0]).count();
                let (kept, others) = spectrum.split_at_mut(self.rank.unwrap_or_else(counted).min(spectrum.len()));
                let shift = DELTA * kept.last().unwrap_or(&f64::INFINITY);
                others.iter_mut().for_each(|value| *value -= shift);
            })?;
            let step = proximal.accept(next);
            let settled = share == LEAST_SHARE && proximal.relative_change() <= problem.tolerance;
            Ok(Step { end: (settled || problem.negligible(step.loss)).then_some(Status::Converged), ..step })
        })
    }
}
