//! A mixture of shrunk Gaussians over a table's columns, by expectation-maximisation.

mod filler;
mod learned;
mod learning;
mod moments;
mod start;
mod sweep;
mod table;

pub use learned::GaussianMixture;

/// The steps of [`Mixture`], for the workspace's blend of several.
pub mod steps {
    pub use super::filler::{RowFiller, pick};
    pub use super::learning::{Learning, Swept, movement, with_zeros};
    pub use super::moments::{FREEDOM, Shrinkage};
    pub use super::start::{ROWS_PER_COMPONENT, sample};
    pub use super::table::FARTHEST;
}

use crate::driver::{Defaults, Step};
use crate::{Fit, Observed, Run, Solver, Status};
use learning::{Learning, movement, with_zeros};
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, LowRank, Random, Result};
use moments::Shrinkage;
use serde::{Deserialize, Serialize};
use sweep::MOST_TASKS;
use table::Standard;

const DEFAULTS: Defaults = Defaults { max_iterations: 50, tolerance: 0.05 };
/// The components need some sweeps to leave their start, even where there are few fills to show it.
const FEWEST_SWEEPS: usize = 4;
/// The sweeps of one Gaussian that give the first fills, which only have to be roughly right.
const FIRST_SWEEPS: usize = 4;
/// A longer table is learned from a sample of this many rows for each component, or of the least size if that is more.
const SAMPLED_PER_COMPONENT: usize = 250;
const LEAST_SAMPLE: usize = 20_000;

/// Takes a table's rows for draws from a mixture of Gaussians, and fills each gap with its mean given the rest of its
/// row. Each component is a linear model of one neighbourhood, so together they follow clusters and curves that one
/// [`Covariance`](crate::Covariance) cannot.
///
/// It starts from k-means on one Gaussian's fills. A sweep re-estimates the components, then shares each row among them
/// and fills its gaps. Each covariance is shrunk as if `shrinkage` more rows had shown the components' pooled one. Rows
/// are shared by Student's t with 20 degrees of freedom, and as if each had not helped to form its own components, so
/// that a small one cannot hold on to its rows. The estimate is the filled table, which is not of low rank: a cap on
/// the rank only cuts what is reported. Fits from several seeds differ, and their mean is better than each.
///
/// It stops when the fills move by a share of their columns' spread under the tolerance (`0.05`; 4 to 50 sweeps). A
/// sweep costs `O(m k n^2 + k n^3)` for `k` components, and `k` times the cube of each row's gaps. A table of over
/// 20,000 rows is learned from a sample and then filled in one pass; until then, a callback sees the start. It holds
/// the dense table, which is checked first.
///
/// ```
/// use mc_solvers::{Mixture, Observed};
///
/// // The second column is the size of the first, which no line predicts.
/// let across = |row: usize| (row as f64 - 200.0) / 100.0;
/// let first = (0..400).map(|row| (row, 0, across(row)));
/// let second = (0..400).filter(|&row| row != 50).map(|row| (row, 1, across(row).abs()));
/// let table = Observed::from_triplets((400, 2), first.chain(second))?;
/// let (mixture, _) = Mixture::new().learn(&table, Default::default())?;
/// assert!((mixture.condition(&table)?.means.row(50)[1] - 1.5).abs() < 0.05);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mixture {
    components: usize,
    shrinkage: Option<f64>,
}

impl Default for Mixture {
    fn default() -> Self {
        Self { components: 48, shrinkage: None }
    }
}

impl Mixture {
    /// Up to 48 components, with a shrinkage of `3 + 0.3 n` for `n` columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most components, which is at least 1. There is never more than one for every ten rows.
    pub fn with_components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// Sets the shrinkage, which is positive.
    pub fn with_shrinkage(self, shrinkage: f64) -> Self {
        Self { shrinkage: Some(shrinkage), ..self }
    }

    /// Runs, and returns the mixture too. A warm start gives the first fills.
    pub fn learn(&self, data: &Observed, run: Run<'_>) -> Result<(GaussianMixture, Fit)> {
        let (rows, columns) = data.shape();
        check::that("the number of components", self.components, self.components > 0, "at least 1")?;
        let mut shrinkage = Shrinkage::usual(columns);
        shrinkage.pooled_rows = check::above("the shrinkage", self.shrinkage.unwrap_or(shrinkage.pooled_rows), 0.0)?;
        let (problem, driver) = run.begin(data, DEFAULTS)?;
        let count = self.components.min(rows / start::ROWS_PER_COMPONENT).max(1);
        ensure_room(data.shape(), count)?;

        let random = &mut Random::new(problem.seed, "mixture");
        let standard = Standard::of(problem.data(), problem.unit);
        let sample = start::sample(rows, LEAST_SAMPLE.max(SAMPLED_PER_COMPONENT * count), random);
        let table = standard.table(problem.data(), &sample, 1.0);
        let mut fills = match &problem.warm_start {
            Some(start) => standard.filled_from(&table, &sample, start),
            None => fills_of_one_gaussian(&table, &shrinkage)?,
        };
        let mut learning = Learning::of_several((&table, &fills), count, shrinkage, Vec::new(), random);
        let mut last = None;

        let as_estimate = |fills: Block| -> Result<LowRank> {
            let restored = standard.restored(fills, 1.0);
            Ok(LowRank::from_factors(&restored, &Block::identity(columns))?.truncated(problem.max_rank))
        };
        let is_sampled = sample.len() < rows;
        let mut sweeps = 0;
        let mut fit = driver.drive(&problem, problem.start(), |estimate| {
            let swept = learning.sweep(&table)?;
            let moved = movement(&table, &fills, &swept.means);
            fills.clone_from(&swept.means);
            last = Some(swept);
            if !is_sampled {
                *estimate = as_estimate(fills.clone())?;
            }
            // The table agrees with its entries, so the figure that tells of progress is the move.
            let loss = problem.zero_loss * moved.min(1.0).powi(2);
            sweeps += 1;
            let end = (sweeps >= FEWEST_SWEEPS && moved <= problem.tolerance).then_some(Status::Converged);
            Ok(Step { objective: loss, loss, width: columns, end, ..Step::default() })
        })?;

        let last = last.map_or_else(|| learning.sweep(&table), Ok)?;
        let mixture = GaussianMixture::new(standard.clone(), last.components, last.sizes);
        if is_sampled && fit.iterations > 0 {
            fit.matrix = as_estimate(mixture.standard_moments(data).0)?.scaled(problem.unit);
        }
        Ok((mixture, fit))
    }
}

impl Solver for Mixture {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        Ok(self.learn(data, run)?.1)
    }
}

fn fills_of_one_gaussian(table: &Block, shrinkage: &Shrinkage) -> Result<Block> {
    let mut fills = with_zeros(table);
    let mut learning = Learning::of_one(table, shrinkage.clone(), Vec::new());
    for _ in 0..FIRST_SWEEPS {
        fills = learning.sweep(table)?.means;
    }
    Ok(fills)
}

/// Several copies of the table, and a covariance for each component in each task.
fn ensure_room((rows, columns): (usize, usize), count: usize) -> Result<()> {
    let width = columns as f64 + 8.0;
    let numbers = width * (9.0 * rows as f64 + (MOST_TASKS + 8) as f64 * (count as f64 + 8.0) * width / 2.0);
    ensure_memory(|| format!("a mixture for a {rows} x {columns} table"), 8.0 * numbers)
}
