//! Over-relaxed alternating least squares.

mod sweeps;

use crate::driver::{Defaults, Problem, Step};
use crate::parts::{Directions, Iterate, ensure_room_for_equations};
use crate::{Fit, Observed, Run, Solver, Status};
use mc_linalg::{Random, Result, max_recoverable_rank};
use serde::{Deserialize, Serialize};
use sweeps::Sweeps;

const DEFAULTS: Defaults = Defaults { max_iterations: 300, tolerance: 1e-7 };
/// The share by which a sweep must lower the residual to count as progress.
const PROGRESS: f64 = 0.01;
/// A row or column gains little from more entries than this many for each factor, and this many more.
const AMPLE: (usize, usize) = (6, 20);

/// Minimises the squared error at a fixed rank, by solving exactly for each row's factors and then for each column's.
/// With plenty of entries this is the fastest way to an exact fit.
///
/// Each half of a sweep moves past its solution, by a factor that starts from the entries for each degree of
/// freedom, and then follows the rate that it sees. A ridge fades with the residual. Where there are far more entries than the rank needs, a random share of
/// them is fitted first. It stops when the residual on them all is a share of the data under the tolerance (`1e-7`;
/// 300 steps), or falls by less than 1% in a sweep, as it does at the noise.
///
/// A sweep costs `O(entries r^2 + (m + n) r^3)`, and `O(entries r + (m + n) r^2)` once the fit is close, when
/// a step is two of them. It holds `(m + n) r^2 / 2` numbers and a transposed copy of the entries,
/// which is checked first.
///
/// ```
/// use mc_solvers::{Als, Solver};
///
/// let problem = mc_eval::Synthetic::new((200, 200), 4).with_density(0.3).generate(1)?;
/// let fit = Als::new().solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 4);
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 1e-6);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Als {
    rank: Option<usize>,
}

impl Als {
    /// Takes the rank of the warm start, or else the number of singular values that stand out of the data.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeks this rank.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank) }
    }
}

impl Solver for Als {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let rank = self.rank.map(|rank| problem.fix_rank(rank)).transpose()?;
        let (all, mut state) = (problem.data(), None);
        driver.drive(&problem, problem.start(), |matrix| {
            let sweeps = match &mut state {
                Some(sweeps) => sweeps,
                None => state.insert(start(&problem, rank)?),
            };
            let before = if sweeps.is_fresh() { f64::INFINITY } else { sweeps.loss };
            sweeps.step()?;
            let mut idle = sweeps.loss >= before * (1.0 - 2.0 * PROGRESS);
            let on_all = |sweeps: &Sweeps| sweeps.loss * all.len() as f64 / sweeps.by_row.len() as f64;
            if sweeps.by_row.len() < all.len() && (idle || problem.fitted(on_all(sweeps))) {
                (*sweeps, idle) = (Sweeps::new(all.clone(), sweeps.matrix.clone()), false);
            }
            let (loss, whole) = (on_all(sweeps), sweeps.by_row.len() == all.len());
            matrix.clone_from(&sweeps.matrix);
            let end = (whole && (idle || problem.fitted(loss))).then_some(Status::Converged);
            Ok(Step { objective: loss, loss, width: matrix.rank(), end, ..Step::default() })
        })
    }
}

/// The warm start, with the residual's leading directions if it lacks any.
fn start(problem: &Problem<'_, Observed>, rank: Option<usize>) -> Result<Sweeps> {
    let (all, warm) = (problem.data(), problem.start());
    let grown = |entries: &Observed, wanted: usize, most: usize| {
        if most == 0 {
            return Ok(warm.clone());
        }
        let warm = Iterate::new(entries, warm.clone())?;
        let directions = Directions::of(entries, &warm.residual, wanted, most, problem.seed)?;
        directions.added_to(entries, &warm, wanted.max(directions.outstanding))
    };
    match rank.or(Some(warm.rank()).filter(|&rank| rank > 0)) {
        Some(rank) => {
            ensure_room_for_equations(all, rank)?;
            let entries = thinned(all, rank, problem.seed);
            let start = grown(&entries, rank - warm.rank(), rank - warm.rank())?;
            Ok(Sweeps::new(entries, start))
        }
        None => {
            let start = grown(all, 0, max_recoverable_rank(all.shape(), all.len()).max(1).min(problem.max_rank))?;
            ensure_room_for_equations(all, start.rank())?;
            Ok(Sweeps::new(thinned(all, start.rank(), problem.seed), start))
        }
    }
}

/// A random share of the entries that leaves each row and column [ample](AMPLE) ones, if that is much less than all.
fn thinned(all: &Observed, rank: usize, seed: u64) -> Observed {
    let ((rows, columns), ample) = (all.shape(), AMPLE.0 * rank + AMPLE.1);
    if 3 * ample * rows.max(columns) > 2 * all.len() {
        return all.clone();
    }
    let mut random = Random::new(seed, "thinning");
    let chance = |count: usize| ample as f64 / count as f64;
    let by_row: Vec<f64> = (0..rows).map(|row| chance(all.row_range(row).len())).collect();
    let by_column: Vec<f64> = (0..columns).map(|column| chance(all.column_len(column))).collect();
    all.filter(move |row, column, _| {
        let draw = random.uniform();
        (draw < by_row[row]) | (draw < by_column[column])
    })
}
