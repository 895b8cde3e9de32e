//! Alternating least squares that finds its rank, and shrinks each direction as the noise requires.

mod factors;
mod probe;
mod search;
mod shrinkage;

use crate::driver::{Defaults, Estimate, Step};
use crate::{Fit, Observed, Run, Solver};
use factors::Factors;
use mc_linalg::internal::{Remainder, ensure_memory, vector};
use mc_linalg::{Result, max_recoverable_rank};
use search::{Rank, Search};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 300, tolerance: 1e-7 };

/// Fits a low-rank matrix to noisy entries, and reads its rank off their spectrum. It suits data with at least two
/// entries for each degree of freedom, and noise of one level.
///
/// It minimises the squared error plus a penalty on each singular value, which shrinks that as far as is best for the
/// noise that the fit leaves. A sweep takes one to three conjugate-gradient steps for each row's factors, and then for
/// each column's. When sweeps gain little, the residual's singular vectors that noise would not explain are added. A
/// direction that sinks into the noise is dropped.
///
/// It stops when a sweep gains little beside the error that the noise causes, and nothing stands out of the residual,
/// or when the residual is a share of the data under the tolerance (`1e-7`; 300 sweeps). It works in single
/// precision, so a smaller residual takes [`Als`](crate::Als), which can start from its result.
///
/// A sweep costs `O(entries r + (m + n) r^2)`. It holds 24 bytes an entry, which is checked first.
///
/// The shrinkage is that of M. Gavish and D. L. Donoho, "Optimal shrinkage of singular values", 2017.
///
/// ```
/// use mc_solvers::{ShrunkAls, Solver};
///
/// let problem = mc_eval::Synthetic::new((300, 200), 12).with_noise(0.1).generate(1)?;
/// let fit = ShrunkAls::new().solve(&problem.observed)?;
/// assert_eq!(fit.matrix.rank(), 12);
/// assert!(mc_eval::relative_error(&fit.matrix, &problem.truth)? < 0.02);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct ShrunkAls {
    rank: Option<usize>,
}

impl ShrunkAls {
    /// Finds the rank.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeks this rank. Directions that the data does not support are shrunk, and not dropped until they vanish.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank) }
    }

    /// Fits the entries that are not held out.
    #[doc(hidden)]
    pub fn solve_remainder(&self, entries: &Remainder, run: Run<'_>) -> Result<Fit> {
        let (mut problem, driver) = run.begin(entries.all(), DEFAULTS)?;
        let (rows, columns) = entries.shape();
        let rank = match self.rank {
            Some(rank) => Rank::Exactly(problem.fix_rank(rank)?),
            None => Rank::AtMost(problem.max_rank.min(max_recoverable_rank((rows, columns), entries.len()).max(1))),
        };
        let bytes =
            24.0 * entries.len() as f64 + (rows + columns) as f64 * (400.0 + 32.0 * self.rank.unwrap_or(0) as f64);
        ensure_memory(|| format!("a shrunk fit to a {rows} x {columns} matrix"), bytes)?;

        let unit = vector::power_of_two(problem.magnitude);
        let start = problem.start();
        let factors = Factors::new(entries, [problem.unit, unit], &start, self.rank.unwrap_or(0), problem.seed);
        let held = vector::norm(entries.held().values()) / problem.unit;
        let squares = (2.0 * problem.zero_loss - held * held).max(0.0) / (unit * unit);
        let search = Search::new(factors, start, squares, rank, problem.tolerance, problem.seed);
        driver.drive(&problem, search, |search| {
            let end = search.step()?;
            let loss = search.share_left() * squares * unit * unit / 2.0;
            Ok(Step { objective: loss, loss, width: search.rank(), end, ..Step::default() })
        })
    }
}

impl Solver for ShrunkAls {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        self.solve_remainder(&Remainder::whole(data), run)
    }
}
