//! Variational Bayes matrix factorisation.

mod checkpoint;
mod pattern;
mod prior;
mod shard;
mod shards;
mod start;
mod sweeps;
mod tally;

/// The parts from which the workspace fits entries that it has not copied.
pub mod steps {
    pub use super::checkpoint::Checkpoint;
    pub use super::{LEVEL_SHAPES, Learned, Lesson};
}

use crate::driver::{Defaults, Orders, Units};
use crate::{Fit, Observed, Run, Solver};
use checkpoint::Checkpoint;
use mc_linalg::internal::{Remainder, check, ensure_memory, packed_len, vector};
use mc_linalg::{Block, Error, LowRank, Mat, Result};
use serde::{Deserialize, Serialize};
use shards::{InMemory, Shards};
use start::Start;
use sweeps::{Stopping, Sweeps};
use tally::Tally;

const DEFAULTS: Defaults = Defaults { max_iterations: 200, tolerance: 1e-3 };
/// The shapes of the Gamma priors on the noise's precision in a row, and in a column. People differ more in how
/// consistently they rate than things do in how consistently they are rated.
pub const LEVEL_SHAPES: [f64; 2] = [15.0, 45.0];

/// Fits `value = u_i . v_j + a_i + b_j + noise` with nothing to tune, for data that is noisy and sparse.
///
/// Each row's `(u_i, a_i)` has a Gaussian posterior with a full covariance, and so has each column's `(v_j, b_j)`. A
/// sweep updates all of the rows' given the columns', then the reverse, and then learns the noise and both priors.
/// Directions that the data does not support fade away. A row's prior mean is a linear function of where its entries
/// are, because what someone chose to rate says who they are. Each row and each column has its own level of noise. The
/// data should be centred.
///
/// It stops when the estimate moves by a share under the tolerance. A sweep costs `O(entries r^2 + (m + n) r^3)`, and is
/// in single precision while the noise allows. The longer side is solved a shard at a time and keeps no covariances, so
/// it holds about 9 bytes an entry and `min(m, n) r^2 / 2` numbers for each thread, which is checked first. A callback
/// adds half a sweep to each.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_rank`](Self::with_rank), not counting the biases | 20 | up to `min(m, n)` |
/// | [`with_biases`](Self::with_biases) | on | |
/// | [`with_sweeps`](Self::with_sweeps) | none | |
/// | tolerance; sweeps | `1e-3`; 200 | |
///
/// After Y. J. Lim and Y. W. Teh, "Variational Bayesian approach to movie rating prediction", 2007.
///
/// ```
/// let problem = mc_eval::Synthetic::new((200, 200), 3).with_density(0.2).with_noise(0.5).generate(1)?;
/// let posterior = mc_solvers::Variational::new().posterior(&problem.observed, Default::default())?;
/// assert!((posterior.noise - 0.5).abs() < 0.05);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Variational {
    rank: Option<usize>,
    biases: bool,
    sweeps: Option<usize>,
}

/// What [`Variational`] learns. The estimate is `rows.factors * columns.factors'` plus both biases.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Posterior {
    /// The estimate, biases included, and how the run went.
    pub fit: Fit,
    /// The rows' posterior.
    pub rows: Marginals,
    /// The columns' posterior.
    pub columns: Marginals,
    /// The noise's standard deviation, which in each cell is multiplied by the levels of its row and its column.
    pub noise: f64,
}

/// The posterior of all rows, or of all columns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Marginals {
    /// The mean of each one's factors.
    pub factors: Block,
    /// The mean of each one's bias.
    pub biases: Vec<f64>,
    /// The average of their covariances, over the factors and then the bias.
    pub covariance: Mat<f64>,
    /// How many times the usual noise each one has.
    pub noise_levels: Vec<f64>,
}

/// Entries to learn from.
#[derive(Clone, Copy)]
pub struct Lesson<'a, F> {
    /// The sweeps stop when those that are held out no longer gain.
    pub entries: &'a Remainder,
    /// What the solver sees of `(row, column, value)`.
    pub scaled: F,
    /// Whether rows and columns have their own levels of noise.
    pub has_levels: bool,
    /// Where to go on from: a run on most of the same entries.
    pub checkpoint: Option<&'a Checkpoint>,
}

/// What a [`Lesson`] gives.
pub struct Learned {
    /// As [`Variational::posterior`] gives it.
    pub posterior: Posterior,
    /// All that a later run needs to go on.
    pub checkpoint: Checkpoint,
}

impl Default for Variational {
    fn default() -> Self {
        Self { rank: None, biases: true, sweeps: None }
    }
}

impl Variational {
    /// The rank when none is set.
    #[doc(hidden)]
    pub const USUAL_RANK: usize = 20;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of factors.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank), ..self }
    }

    /// Turns the biases on or off. They add up to two to the estimate's rank, beyond any cap on it.
    pub fn with_biases(self, biases: bool) -> Self {
        Self { biases, ..self }
    }

    /// Takes the run for converged after this many sweeps, as when held-out entries have shown that more gain nothing.
    pub fn with_sweeps(self, sweeps: usize) -> Self {
        Self { sweeps: Some(sweeps), ..self }
    }

    /// Runs, and returns the posterior too. Its covariances overflow for data beyond about `1e150`.
    pub fn posterior(&self, data: &Observed, run: Run<'_>) -> Result<Posterior> {
        self.posterior_after(None, data, run)
    }

    /// Goes on from the posterior of `earlier` entries of the same matrix, at its rank. A few sweeps then take in a
    /// tenth more of them.
    pub fn update(&self, earlier: &Posterior, data: &Observed, run: Run<'_>) -> Result<Posterior> {
        let (rank, shape) = (earlier.rows.factors.width(), data.shape());
        for (side, count) in [(&earlier.rows, shape.0), (&earlier.columns, shape.1)] {
            let sizes = (side.factors.rows(), side.biases.len(), side.factors.width(), side.covariance.shape());
            check::equal("the earlier posterior's sizes", sizes, (count, count, rank, (rank + 1, rank + 1)))?;
        }
        Self { rank: Some(rank), ..*self }.posterior_after(Some(earlier), data, run)
    }

    /// Runs on entries that are scaled as they are read.
    #[doc(hidden)]
    pub fn learn(&self, lesson: Lesson<'_, impl Fn(usize, usize, f64) -> f64 + Sync>, run: Run<'_>) -> Result<Learned> {
        self.run(lesson, None, run)
    }

    fn posterior_after(&self, earlier: Option<&Posterior>, data: &Observed, run: Run<'_>) -> Result<Posterior> {
        let entries = &Remainder::whole(data);
        let lesson = Lesson { entries, scaled: |_, _, value| value, has_levels: true, checkpoint: None };
        Ok(self.run(lesson, earlier, run)?.posterior)
    }

    fn run(
        &self,
        Lesson { entries, scaled, has_levels, checkpoint }: Lesson<'_, impl Fn(usize, usize, f64) -> f64 + Sync>,
        earlier: Option<&Posterior>,
        run: Run<'_>,
    ) -> Result<Learned> {
        let (Orders { warm_start, tolerance, max_rank, seed }, driver) = run.begin_at(entries.shape(), DEFAULTS)?;
        if entries.is_empty() {
            return Err(Error::NoEntries);
        }
        let rank =
            max_rank.min(check::rank("rank", self.rank.unwrap_or(Self::USUAL_RANK.min(max_rank)), entries.shape())?);
        ensure_room(entries, rank)?;

        let unit = checkpoint.map_or_else(|| unit_of(entries.all(), &scaled), |checkpoint| checkpoint.unit);
        let shards = InMemory::new(entries, |row, column, value| scaled(row, column, value) / unit);
        let mut level_shapes = LEVEL_SHAPES.map(|shape| has_levels.then_some(shape));
        if shards.is_turned() {
            level_shapes.reverse();
        }
        let tally = Tally::of(&shards)?;
        let start = Start { shards: &shards, tally: &tally, unit, biases: self.biases, level_shapes, seed };
        let warm = warm_start.map(|warm| warm.truncated(rank));
        let first = match (checkpoint, earlier) {
            (Some(checkpoint), _) => checkpoint.clone(),
            (None, Some(earlier)) => start.after(earlier)?,
            (None, None) => {
                start.fresh(rank, warm.as_ref().map(|warm| (warm, vector::rms(&entries.all().residual(warm)))))?
            }
        };
        let estimate = earlier.map(|earlier| &earlier.fit.matrix).or(warm.as_ref());
        let estimate = estimate.map_or_else(|| LowRank::zeros(entries.shape()), |matrix| matrix.scaled(unit.recip()));

        let units = Units { unit, zero_loss: tally.squares / 2.0 };
        let mut sweeps = Sweeps::new(shards, &tally, first, estimate, Stopping::new(tolerance, self.sweeps));
        let fit = driver.drive(units, &mut sweeps, |sweeps| sweeps.step())?;
        sweeps.finish(fit)
    }
}

/// A power of two that brings the values to a size whose squares single precision can sum.
fn unit_of(entries: &Observed, scaled: &(impl Fn(usize, usize, f64) -> f64 + Sync)) -> f64 {
    let of_band = |rows: std::ops::Range<usize>| {
        let mut largest = 0.0;
        for row in rows {
            for (column, value) in entries.row(row) {
                let size = scaled(row, column, value).abs();
                largest = if size > largest { size } else { largest };
            }
        }
        largest
    };
    // An even power keeps the factors' digits too.
    vector::power_of_two(vector::largest(&entries.map_bands(64, of_band)).sqrt()).powi(2)
}

fn ensure_room(entries: &Remainder, rank: usize) -> Result<()> {
    let (rows, columns) = entries.shape();
    let with_covariances =
        rows.min(columns) as f64 * (2 + rayon::current_num_threads().min(shards::MOST_GROUPS)) as f64;
    let in_a_shard = rows.max(columns).min(shards::MOST_ROWS) as f64;
    let numbers = (with_covariances + in_a_shard) * packed_len(rank + 3) as f64
        + (rows + columns) as f64 * (4 * rank + 40) as f64;
    let bytes = 8.0 * numbers + if columns > rows { 24.0 } else { 12.0 } * entries.len() as f64;
    ensure_memory(|| format!("a posterior of rank {rank} for a {rows} x {columns} matrix"), bytes)
}

impl Solver for Variational {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        Ok(self.posterior(data, run)?.fit)
    }
}
