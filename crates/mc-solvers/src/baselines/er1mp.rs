use crate::driver::{Defaults, Step};
use crate::parts::{Iterate, Proximal};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Result, Sparse, partial_svd};
use serde::{Deserialize, Serialize};

/// Economic rank-one matrix pursuit (Wang, Lai, Lu, Fan, Davulcu and Ye, 2015).
///
/// A step takes the residual's leading singular pair `(u, v)`, and sets `X = a X + b u v'` with the two numbers that
/// fit the entries best. It stops at the given number of such atoms, or when the residual is a share of the data
/// under the tolerance (`1e-10`).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Er1mp {
    rank: usize,
}

impl Er1mp {
    /// Gathers this many atoms.
    pub fn new(rank: usize) -> Self {
        Self { rank }
    }
}

impl Solver for Er1mp {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) =
            run.begin(data, Defaults { max_iterations: self.rank.saturating_add(1), tolerance: 1e-10 })?;
        let mut atoms_left = problem.fix_rank(self.rank)? - problem.start().rank();
        driver.drive(&problem, Proximal::new(&problem, Svd::Lanczos)?, |proximal| {
            let mut step = proximal.stay();
            if atoms_left > 0 && !problem.fitted(step.loss) {
                let next = with_atom(problem.data(), &proximal.current, problem.seed)?;
                (step, atoms_left) = (proximal.accept(Iterate::new(problem.data(), next)?), atoms_left - 1);
            }
            Ok(Step { end: (atoms_left == 0 || problem.fitted(step.loss)).then_some(Status::Converged), ..step })
        })
    }
}

fn with_atom(data: &Observed, current: &Iterate, seed: u64) -> Result<LowRank> {
    let atom = partial_svd(&Sparse::new(data, &current.residual), 1, 1e-3, seed)?;
    let (old, new) =
        (vector::map_pairs(data.values(), &current.residual, |value, error| value - error), data.sample(&atom));
    // Gram-Schmidt on the two columns. With no old one, or no new direction, the other stands alone.
    let along = |direction: &[f64], target: &[f64]| {
        Some(vector::dot(direction, direction))
            .filter(|&size| size > 0.0)
            .map_or(0.0, |size| vector::dot(direction, target) / size)
    };
    let overlap = along(&old, &new);
    let gain = along(&vector::map_pairs(&new, &old, |new, old| new - overlap * old), &current.residual);
    let keep = 1.0 + along(&old, &current.residual) - gain * overlap;

    let factors = [vec![keep; current.matrix.rank()], vec![gain; atom.rank()]].concat();
    let left = current.matrix.scaled_left().beside(&atom.scaled_left()).scaled(&factors);
    LowRank::from_factors(&left, &current.matrix.right().beside(atom.right()))
}
