//! A shrunk covariance over a table's columns, by expectation-maximisation.

mod gaussian;

pub use gaussian::{Conditional, Gaussian};

use crate::driver::{Defaults, Step};
use crate::{Fit, Observed, Run, Solver, Status};
use mc_linalg::internal::{check, ensure_memory, vector};
use mc_linalg::{Block, LowRank, Mat, Result};
use serde::{Deserialize, Serialize};

const DEFAULTS: Defaults = Defaults { max_iterations: 200, tolerance: 2e-3 };

/// Takes a table's rows for draws from one Gaussian, and fills each gap with its mean given the rest of its row. This
/// is probabilistic PCA that keeps every component, and suits tables with many rows and few columns.
///
/// A sweep fills the gaps, then re-estimates the mean and the covariance, counting in what the fills leave unknown.
/// The covariance is shrunk as if `shrinkage` more rows had been seen with independent columns. The estimate is the
/// filled table, which is not of low rank: a cap on the rank only cuts what is reported.
///
/// It stops when the fills move by a share of their columns' spread under the tolerance (`2e-3`; 200 sweeps). A
/// sweep costs `O(m n^2 + n^3)`, and the cube of each row's gaps. It holds the dense table, which is checked first.
///
/// ```
/// use mc_solvers::{Covariance, Observed};
///
/// let heights = (0..50).map(|row| (row, 0, 150.0 + row as f64));
/// let spans = (1..50).map(|row| (row, 1, 153.0 + row as f64));
/// let table = Observed::from_triplets((50, 2), heights.chain(spans))?;
/// let (gaussian, _) = Covariance::new().with_shrinkage(0.01).learn(&table, Default::default())?;
/// assert!((gaussian.condition(&table)?.means.row(0)[1] - 153.0).abs() < 0.1);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Covariance {
    shrinkage: f64,
}

impl Default for Covariance {
    fn default() -> Self {
        Self { shrinkage: Self::USUAL_SHRINKAGE }
    }
}

impl Covariance {
    /// The shrinkage when none is set.
    #[doc(hidden)]
    pub const USUAL_SHRINKAGE: f64 = 5.0;

    /// A shrinkage of 5.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the shrinkage, which is positive.
    pub fn with_shrinkage(self, shrinkage: f64) -> Self {
        Self { shrinkage }
    }

    /// Runs, and returns the Gaussian too. A warm start gives the first fills.
    pub fn learn(&self, data: &Observed, run: Run<'_>) -> Result<(Gaussian, Fit)> {
        self.run(data, run, true)
    }

    /// [`learn`](Self::learn), whose estimate stays the start. Its SVD costs more than the rest of a sweep.
    #[doc(hidden)]
    pub fn learn_without_estimate(&self, data: &Observed, run: Run<'_>) -> Result<(Gaussian, Fit)> {
        self.run(data, run, false)
    }

    fn run(&self, data: &Observed, run: Run<'_>, wants_estimate: bool) -> Result<(Gaussian, Fit)> {
        let shrinkage = check::above("lambda", self.shrinkage, 0.0)?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let (entries, (rows, columns)) = (problem.data(), data.shape());
        let bytes = 8.0 * (columns as f64 + 8.0) * (9.0 * rows as f64 + 80.0 * columns as f64);
        ensure_memory(|| format!("a covariance for a {rows} x {columns} table"), bytes)?;

        let mut gaussian = Gaussian::independent(entries, problem.unit);
        let mut filled = Block::zeros(rows, columns);
        if let Some(start) = &problem.warm_start {
            filled = Block::from_mat(start.to_dense()?.as_ref());
            entries.iter().for_each(|(row, column, value)| filled.row_mut(row)[column] = value);
            filled = gaussian.standardised(filled);
            gaussian.refit(&filled, Mat::zeros(columns, columns), shrinkage);
        }
        let gaps = (rows * columns - data.len()).max(1) as f64;

        let fit = driver.drive(&problem, problem.start(), |table| {
            let (next, unknown) = gaussian.expectations(entries)?;
            filled.blend(-1.0, 1.0, &next);
            let moved = std::mem::replace(&mut filled, next).norm() / gaps.sqrt();
            gaussian.refit(&filled, unknown, shrinkage);
            if wants_estimate {
                let restored = gaussian.restored(filled.clone(), 1.0);
                *table = LowRank::from_factors(&restored, &Block::identity(columns))?.truncated(problem.max_rank);
            }
            // The table agrees with its entries, so the figure that tells of progress is the move.
            let loss = problem.zero_loss * moved.min(1.0).powi(2);
            let settled = moved <= problem.tolerance || vector::largest(entries.values()) == 0.0;
            Ok(Step {
                objective: loss,
                loss,
                width: columns,
                end: settled.then_some(Status::Converged),
                ..Step::default()
            })
        })?;
        Ok((gaussian, fit))
    }
}

impl Solver for Covariance {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        Ok(self.learn(data, run)?.1)
    }
}
