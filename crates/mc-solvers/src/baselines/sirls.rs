use super::highest_rank;
use crate::driver::{Defaults, Step};
use crate::parts::Proximal;
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::{Result, degrees_of_freedom};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 5000, tolerance: 1e-5 };

/// sIRLS-0 (Mohan and Fazel, 2012): aims at the least `log det(X'X + gamma I)` among matrices that agree with the
/// entries, by one projected gradient step for each reweighting.
///
/// A step fills the gaps from the estimate, and multiplies each of the top singular values `s` by
/// `s^2 / (s^2 + gamma)`. That low-rank matrix is the estimate. `gamma` falls from a hundredth of the whole matrix's
/// squared spectral norm, by 1.1 a step on easy problems and 1.03 on hard ones. It stops when the estimate moves by a
/// share under the tolerance (`1e-5`; 5000 steps).
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Sirls {
    rank: Option<usize>,
}

impl Sirls {
    /// Keeps the values above a hundredth of the largest, as far as the entries determine them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps this many values.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank) }
    }
}

impl Solver for Sirls {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let most = problem.fix_rank(self.rank.unwrap_or(highest_rank(&problem)))?;
        let squared_norm = (problem.spectral_norm()? / data.density()).powi(2);
        let mut gamma = 1e-2 * squared_norm;
        let mut proximal = Proximal::new(&problem, Svd::Power(2))?;
        proximal.subspace.look_for(self.rank.map_or(0, |_| most));

        driver.drive(&problem, proximal, |proximal| {
            let next = proximal.propose_with(1.0, |spectrum| {
                let least = self.rank.map_or(1e-2 * spectrum.first().unwrap_or(&0.0), |_| 0.0);
                spectrum
                    .iter_mut()
                    .for_each(|value| *value *= f64::from(*value > least) / (1.0 + gamma / (*value * *value)));
            })?;
            let easy = (degrees_of_freedom(data.shape(), next.matrix.rank()) as f64) < 0.4 * data.len() as f64;
            gamma = (gamma / if easy { 1.1 } else { 1.03 }).max(1e-10 * squared_norm);
            let step = proximal.accept(next);
            let faded = gamma <= 1e-3 * proximal.current.matrix.singular_value(0).powi(2) || most == 0;
            Ok(Step {
                end: (faded && proximal.relative_change() <= problem.tolerance).then_some(Status::Converged),
                ..step
            })
        })
    }
}
