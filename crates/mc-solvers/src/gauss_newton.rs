//! Gauss-Newton on the factors, with a rank that grows.

use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Directions, Iterate, balanced, fading_ridge};
use crate::{Fit, Observed, Run, Solver, Status};
use mc_linalg::{
    Block, Factored, LowRank, Operator, Result, Sparse, degrees_of_freedom, max_recoverable_rank, regress_rows, vector,
};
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
        let (rows, columns) = data.shape();
        mc_linalg::ensure_memory(|| format!("Gauss-Newton on a {rows} x {columns} matrix"), 36.0 * data.len() as f64)?;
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

/// A change to both factors.
type Pair = [Block; 2];

fn dot(a: &Pair, b: &Pair) -> f64 {
    a[0].dot(&b[0]) + a[1].dot(&b[1])
}

fn blend(keep: f64, target: &mut Pair, add: f64, other: &Pair) {
    target.iter_mut().zip(other).for_each(|(target, other)| target.blend(keep, add, other));
}

/// The least-squares problem for a change to the balanced factors.
struct Linearised<'a> {
    data: &'a Observed,
    by_column: &'a Observed,
    factors: Pair,
    ridge: Vec<f64>,
    preconditioners: [Factored; 2],
}

impl<'a> Linearised<'a> {
    fn at(data: &'a Observed, by_column: &'a Observed, current: &Iterate, strength: f64) -> Self {
        let factors = balanced(&current.matrix);
        let ridge = fading_ridge(&current.matrix, 2.0 * current.loss / data.len() as f64, strength);
        let mut preconditioners: [Factored; 2] = Default::default();
        regress_rows(data, &factors[1], &ridge, Some(&mut preconditioners[0]));
        regress_rows(by_column, &factors[0], &ridge, Some(&mut preconditioners[1]));
        Self { data, by_column, factors, ridge, preconditioners }
    }

    /// The Jacobian's transpose times a vector at the entries, plus `sign` times the ridge on `pair`.
    fn pulled_back(&self, at_entries: &[f64], sign: f64, pair: &Pair) -> Pair {
        let ridge: Vec<f64> = self.ridge.iter().map(|ridge| sign * ridge).collect();
        let (sparse, [mut left, mut right]) =
            (Sparse::new(self.data, at_entries), pair.clone().map(|block| block.scaled(&ridge)));
        sparse.add_product(1.0, &self.factors[1], &mut left);
        sparse.add_transposed_product(1.0, &self.factors[0], &mut right);
        [left, right]
    }

    /// Conjugate gradients, until `most` iterations or the error's energy falls to `share` of what it was.
    fn solve(&self, residual: &[f64], (most, share): (usize, f64)) -> Pair {
        let precondition = |rest: &Pair| [0, 1].map(|side| self.preconditioners[side].solve(rest[side].clone()));
        let mut change = self.factors.each_ref().map(|factor| Block::zeros(factor.rows(), factor.width()));
        let mut rest = self.pulled_back(residual, -1.0, &self.factors);
        let mut direction = precondition(&rest);
        let (mut energy, mut samples) = (dot(&rest, &direction), vec![0.0; residual.len()]);
        let enough = share * energy;
        for _ in 0..most {
            if energy <= enough {
                break;
            }
            samples.fill(0.0);
            self.data.add_samples(1.0, &direction[0], &self.factors[1], &mut samples);
            self.data.add_samples(1.0, &self.factors[0], &direction[1], &mut samples);
            let image = self.pulled_back(&samples, 1.0, &direction);
            let length = energy / dot(&direction, &image);
            blend(1.0, &mut change, length, &direction);
            blend(1.0, &mut rest, -length, &image);
            let smoothed = precondition(&rest);
            let previous = std::mem::replace(&mut energy, dot(&rest, &smoothed));
            blend(energy / previous, &mut direction, 1.0, &smoothed);
        }
        change
    }

    /// The step, halved until it lowers the squared error plus the ridge. With `project`, the longer side is then
    /// solved for exactly, as in variable projection, which follows the curved valleys of noisy data.
    fn improved(&self, current: &Iterate, inner: (usize, f64), project: bool) -> Result<LowRank> {
        let change = self.solve(&current.residual, inner);
        let ridge_cost = |pair: &Pair| dot(pair, &pair.clone().map(|block| block.scaled(&self.ridge)));
        let before = 2.0 * current.loss + ridge_cost(&self.factors);
        for halvings in 0..12 {
            let (mut trial, mut residual) = (self.factors.clone(), self.data.values().to_vec());
            blend(1.0, &mut trial, 0.5f64.powi(halvings), &change);
            if project {
                let side = usize::from(trial[1].rows() > trial[0].rows());
                let entries = [self.data, self.by_column][side];
                trial[side] = regress_rows(entries, &trial[1 - side], &self.ridge, None);
            }
            self.data.add_samples(-1.0, &trial[0], &trial[1], &mut residual);
            if vector::dot(&residual, &residual) + ridge_cost(&trial) < before {
                return LowRank::from_factors(&trial[0], &trial[1]);
            }
        }
        Ok(current.matrix.clone())
    }
}
