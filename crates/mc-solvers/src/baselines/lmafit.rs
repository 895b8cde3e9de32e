use crate::driver::{Defaults, Step};
use crate::parts::{Iterate, Proximal, ensure_room_for_factors};
use crate::{Fit, Observed, Run, Solver, Status, Svd};
use mc_linalg::{Block, PlusLowRank, Random, Result, Sparse, subspace_svd};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 500, tolerance: 1.25e-4 };

/// Low-rank matrix fitting (Wen, Yin and Zhang, 2012) at a fixed rank: nonlinear successive over-relaxation.
///
/// A step is `Z = X Y + w * residual`, `X = orth(Z Y')`, `Y = X'Z`. The relaxation `w` grows while progress is slow,
/// and returns to 1 when a step fails. It stops when the residual is a share of the data under the tolerance, or
/// falls by a share under half of that (`1.25e-4`; 500 steps).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lmafit {
    rank: usize,
}

impl Lmafit {
    /// Seeks this rank.
    pub fn new(rank: usize) -> Self {
        Self { rank }
    }
}

impl Solver for Lmafit {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let rank = problem.fix_rank(self.rank)?;
        ensure_room_for_factors(data.shape(), rank)?;
        let (entries, mut random) = (problem.data(), Random::new(problem.seed, "lmafit"));
        let (mut relaxation, mut increment) = (1.0f64, 1.0f64);

        driver.drive(&problem, Proximal::new(&problem, Svd::Power(1))?, |proximal| {
            let Iterate { matrix, residual, loss } = &proximal.current;
            let start = matrix.right().beside(&Block::gaussian(data.shape().1, rank - matrix.rank(), &mut random));
            let next = subspace_svd(&PlusLowRank::new(matrix, relaxation, &Sparse::new(entries, residual)), &start, 1)?;
            let next = Iterate::new(entries, next)?;
            let ratio = (next.loss / loss).sqrt();
            if ratio >= 1.0 && relaxation > 1.0 {
                (increment, relaxation) = (0.1 * (relaxation - 1.0).max(increment), 1.0);
                return Ok(proximal.stay());
            }
            let done = problem.fitted(next.loss) || 1.0 - ratio <= problem.tolerance / 2.0;
            if ratio > 0.7 {
                increment = increment.max((relaxation - 1.0) / 4.0);
                relaxation += increment;
            }
            Ok(Step { width: rank, end: done.then_some(Status::Converged), ..proximal.accept(next) })
        })
    }
}
