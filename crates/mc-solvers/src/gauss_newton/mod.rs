//! Gauss-Newton on the factors, with a rank that grows.

mod linearised;

use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Directions, Iterate, ensure_room_for_equations};
use crate::{Fit, Observed, Run, Solver, Status};
use linearised::Linearised;
use mc_linalg::{LowRank, Result, degrees_of_freedom, max_recoverable_rank};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 300, tolerance: 1e-10 };
const FIRST_STRENGTH: f64 = 0.2;
/// A step that leaves this share of the residual has stalled at its rank.
const STALLED: f64 = 0.95;
/// Directions that may be tried in a row without standing out of the noise.
const BLIND_TRIES: usize = 3;

/// Recovers a low-rank matrix from barely enough entries, however ill-conditioned it is.
///
/// A step linearises `L R'` in both factors at once, and solves the least-squares problem by conjugate gradients,
/// preconditioned with the matrices of one sweep of [`Als`](crate::Als). A ridge, the log penalty's tangent, fades
/// with the residual. When a step stalls, the directions that stand out of the residual are added.
///
/// It converges when the residual is a share of the data under the tolerance (`1e-10`; 300 steps), or when no more
/// can be gained: at the given rank, or because all that is left looks like noise. It stalls when the rank reaches
/// what the entries can determine. A step costs `O(entries r^2 + (m + n) r^3)`, and `O(entries r + (m + n) r^2)` for
/// each of its inner iterations. It holds `(m + n) r^2 / 2` numbers and a transposed copy of the entries.
///
/// ```
/// use mc_solvers::{GaussNewton, Solver};
///
/// let problem = mc_eval::Synthetic::new((200, 200), 4).with_density(0.12).with_condition(1e4).generate(1)?;
/// let fit = GaussNewton::new().solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 4);
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-8);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct GaussNewton {
    rank: Option<usize>,
}

impl GaussNewton {
    /// Finds the rank.
    pub fn new() -> Self {
        Self::default()
    }

    /// Grows to this rank, and there lets the ridge go, so that the result is a least-squares fit.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank) }
    }
}

impl Solver for GaussNewton {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let most = problem.fix_rank(self.rank.unwrap_or(max_recoverable_rank(data.shape(), data.len()).max(1)))?;
        ensure_room_for_equations(data, self.rank.map_or(0, |_| most))?;
        let mut search = Search {
            problem: &problem,
            by_column: problem.data().transposed(),
            most,
            fixed: self.rank.is_some(),
            strength: FIRST_STRENGTH,
            stalled: problem.warm_start.is_none(),
            blind_tries: 0,
            fallback: None,
        };
        driver.drive(&problem, Iterate::new(problem.data(), problem.start())?, |current| {
            let end = search.step(current)?;
            Ok(Step {
                objective: current.loss,
                loss: current.loss,
                width: current.matrix.rank(),
                end,
                ..Step::default()
            })
        })
    }
}

struct Search<'a> {
    problem: &'a Problem<'a, Observed>,
    by_column: Observed,
    most: usize,
    fixed: bool,
    strength: f64,
    stalled: bool,
    blind_tries: usize,
    /// The fit before the blind tries began.
    fallback: Option<LowRank>,
}

impl Search<'_> {
    fn step(&mut self, current: &mut Iterate) -> Result<Option<Status>> {
        let data = self.problem.data();
        if self.problem.fitted(current.loss) {
            return Ok(Some(Status::Converged));
        }
        let at_top = current.matrix.rank() == self.most;
        if self.stalled && !at_top && !self.grow(current)? {
            *current = Iterate::new(data, self.fallback.take().unwrap_or_else(|| current.matrix.clone()))?;
            return Ok(Some(Status::Converged));
        }
        if self.stalled && at_top {
            self.strength /= 4.0;
        }

        let (before, rank) = (current.loss, current.matrix.rank());
        ensure_room_for_equations(data, rank)?;
        let inner = if self.fixed && self.strength < 0.1 * FIRST_STRENGTH { (300, 1e-6) } else { (30, 1e-3) };
        let next =
            Linearised::at(data, &self.by_column, current, self.strength).improved(current, inner, self.fixed)?;
        // A direction that is lost in the residual's own noise has been crushed by the ridge.
        let floor = 1e-3 * (2.0 * current.loss * data.shape().0.max(data.shape().1) as f64 / data.len() as f64).sqrt();
        let kept = next.singular_values().iter().take_while(|&&value| value > floor).count();
        if kept < rank {
            self.strength /= 2.0;
        }
        *current = Iterate::new(data, next.truncated(kept))?;
        self.stalled = current.loss >= STALLED * STALLED * before;

        Ok(match self.stalled && self.strength < 1e-4 * FIRST_STRENGTH {
            _ if self.problem.fitted(current.loss) => Some(self.pruned(current)?),
            true if !self.fixed && degrees_of_freedom(data.shape(), self.most + 1) > data.len() => {
                Some(Status::Stalled)
            }
            true if (before - current.loss).abs() <= 1e-9 * before || !self.fixed => Some(Status::Converged),
            _ => None,
        })
    }

    /// Drops the directions of an exact fit that it can do without.
    fn pruned(&self, current: &mut Iterate) -> Result<Status> {
        let least = 30.0 * self.problem.tolerance.max(1e-14) * current.matrix.norm();
        let needed = current.matrix.singular_values().iter().take_while(|&&value| value > least).count();
        *current = Iterate::new(self.problem.data(), current.matrix.truncated(needed.max(1)))?;
        Ok(Status::Converged)
    }

    /// Adds what stands out of the residual, or else one direction on trust. Returns false when trust has run out.
    fn grow(&mut self, current: &mut Iterate) -> Result<bool> {
        let (data, rank) = (self.problem.data(), current.matrix.rank());
        let directions = Directions::of(data, &current.residual, 0, self.most - rank, self.problem.seed)?;
        if directions.outstanding > 0 || self.fixed {
            (self.blind_tries, self.fallback) = (0, None);
        } else {
            // With plenty of entries to spare, any direction that was really there would stand out.
            let plenty = 5 * degrees_of_freedom(data.shape(), rank + 1) < data.len();
            self.fallback.get_or_insert_with(|| current.matrix.clone());
            self.blind_tries += 1;
            if plenty || self.blind_tries > BLIND_TRIES || self.problem.relative_residual(current.loss) < 1e-6 {
                return Ok(false);
            }
        }
        let count = if self.fixed { directions.clear } else { directions.clear.min((self.most - rank) / 2) };
        *current = Iterate::new(data, directions.added_to(data, current, count.max(1))?)?;
        Ok(true)
    }
}
