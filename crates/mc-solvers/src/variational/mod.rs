//! Variational Bayes matrix factorisation.

mod lines;
mod pattern;
mod side;

use crate::driver::{DIVERGED, Defaults, Estimate, Problem, Step};
use crate::{Fit, Observed, Run, Solver, Status};
use lines::Lines;
use mc_linalg::internal::{check, ensure_memory, packed_len, vector};
use mc_linalg::{Block, LowRank, Mat, Random, Result, subspace_svd};
use serde::{Deserialize, Serialize};
use side::Side;

const DEFAULTS: Defaults = Defaults { max_iterations: 200, tolerance: 1e-3 };

/// Fits `value = u_i . v_j + a_i + b_j + noise` with nothing to tune, for data that is noisy and sparse.
///
/// Each row's `(u_i, a_i)` has a Gaussian posterior with a full covariance, and so has each column's `(v_j, b_j)`. A
/// sweep updates all of the rows' given the columns', then the reverse, and then learns the noise and both priors.
/// Directions that the data does not support fade away. A row's prior mean is a linear function of where its entries
/// are, because what someone chose to rate says who they are. The data should be centred.
///
/// It stops when the estimate moves by a share under the tolerance. A sweep costs `O(entries r^2 + (m + n) r^3)`. It
/// holds `(m + n) r^2 / 2` numbers, which is checked first, and at most one transposed copy of the entries.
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
    /// The noise's standard deviation.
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
        self.run(data, None, run)
    }

    /// Goes on from the posterior of `earlier` entries of the same matrix, at its rank. A few sweeps then take in a
    /// tenth more of them.
    pub fn update(&self, earlier: &Posterior, data: &Observed, run: Run<'_>) -> Result<Posterior> {
        let (rank, shape) = (earlier.rows.factors.width(), data.shape());
        for (side, count) in [(&earlier.rows, shape.0), (&earlier.columns, shape.1)] {
            let sizes = (side.factors.rows(), side.biases.len(), side.factors.width(), side.covariance.shape());
            check::equal("the earlier posterior's sizes", sizes, (count, count, rank, (rank + 1, rank + 1)))?;
        }
        Self { rank: Some(rank), ..*self }.run(data, Some(earlier), run)
    }

    fn run(&self, data: &Observed, earlier: Option<&Posterior>, run: Run<'_>) -> Result<Posterior> {
        let (mut problem, driver) = run.begin(data, DEFAULTS)?;
        let rank = problem.fix_rank(self.rank.unwrap_or(Self::USUAL_RANK.min(problem.max_rank)))?;
        let (rows, columns) = data.shape();
        let bytes =
            8.0 * (rows + columns) as f64 * (packed_len(rank + 1) + 6 * rank + 60) as f64 + 24.0 * data.len() as f64;
        ensure_memory(|| format!("a posterior of rank {rank} for a {rows} x {columns} matrix"), bytes)?;

        let by_column = Lines::want_transpose(data.shape()).then(|| problem.data().transposed());
        let lines = Lines::of(problem.data(), by_column.as_ref());
        let mut state = match earlier {
            Some(earlier) => State::resumed(&problem, lines, earlier, self.biases)?,
            None => State::new(&problem, lines, rank, self.biases)?,
        };
        let mut sweeps_left = self.sweeps.unwrap_or(usize::MAX);
        let fit = driver.drive(&problem, &mut state, |state| {
            let step = state.sweep(&problem, lines)?;
            sweeps_left = sweeps_left.saturating_sub(1);
            Ok(Step { end: step.end.or((sweeps_left == 0).then_some(Status::Converged)), ..step })
        })?;
        let [rows, columns] = state.sides.each_ref().map(|side| side.marginals(problem.unit));
        Ok(Posterior { fit, rows, columns, noise: state.precision.sqrt().recip() * problem.unit })
    }
}

impl Solver for Variational {
    fn solve_with(&self, data: &Observed, run: Run<'_>) -> Result<Fit> {
        Ok(self.posterior(data, run)?.fit)
    }
}

struct State {
    sides: [Side; 2],
    /// One over the noise's variance.
    precision: f64,
    estimate: LowRank,
}

impl State {
    /// The columns start from the warm start and the residual's leading directions, so that few sweeps are needed.
    fn new(problem: &Problem<'_, Observed>, lines: [Lines<'_>; 2], rank: usize, biases: bool) -> Result<Self> {
        let (data, estimate, spread) = (problem.data(), problem.start(), problem.magnitude.max(1e-40));
        let residual = data.residual(&estimate);
        let noise = vector::rms(&residual).max(1e-7 * spread);
        let (columns, fresh) = (data.shape().1, rank - estimate.rank());
        let random = Block::gaussian(columns, fresh, &mut Random::new(problem.seed, "variational"));
        let leading = subspace_svd(&mc_linalg::Sparse::new(data, residual), &random, 4)?;

        let size = (columns as f64 * noise / (rank.max(1) as f64).sqrt()).sqrt() / 2.0;
        let [warm_left, warm_right] = crate::parts::balanced(&estimate);
        let fresh_right = leading
            .right()
            .clone()
            .scaled(&vec![size; leading.rank()])
            .beside(&Block::zeros(columns, fresh - leading.rank()));
        let fresh_left = Block::zeros(data.shape().0, fresh);
        let rows = Side::new(lines[0], [&warm_left, &fresh_left], (noise, spread), biases, problem.seed)?;
        let columns = Side::new(lines[1], [&warm_right, &fresh_right], (noise, spread), biases, problem.seed)?;
        Ok(Self { sides: [rows, columns], precision: noise.powi(-2), estimate })
    }

    fn resumed(
        problem: &Problem<'_, Observed>,
        lines: [Lines<'_>; 2],
        earlier: &Posterior,
        biases: bool,
    ) -> Result<Self> {
        let side = |lines, marginals| Side::resumed(lines, marginals, problem.unit, biases, problem.seed);
        Ok(Self {
            sides: [side(lines[0], &earlier.rows)?, side(lines[1], &earlier.columns)?],
            precision: (earlier.noise / problem.unit).powi(-2),
            estimate: earlier.fit.matrix.scaled(problem.unit.recip()),
        })
    }

    fn sweep(&mut self, problem: &Problem<'_, Observed>, lines: [Lines<'_>; 2]) -> Result<Step> {
        let (data, [rows, columns]) = (problem.data(), &mut self.sides);
        rows.update(lines[0], columns, self.precision)?;
        let expected_error = 2.0 * problem.zero_loss + columns.update(lines[1], rows, self.precision)?;
        if !expected_error.is_finite() {
            return Err(DIVERGED);
        }
        self.precision = data.len() as f64 / expected_error.max(1e-13 * problem.zero_loss).max(1e-100);

        let estimate = LowRank::from_factors(&rows.as_left(), &columns.as_right())?;
        let settled = estimate.distance(&self.estimate) <= problem.tolerance * estimate.norm()
            || estimate.norm() < 1e-9 * problem.magnitude;
        self.estimate = estimate;
        let loss = expected_error.max(0.0) / 2.0;
        Ok(Step {
            objective: loss,
            loss,
            width: rows.rank(),
            end: settled.then_some(Status::Converged),
            ..Step::default()
        })
    }
}

impl Estimate for &mut State {
    fn estimate(&self) -> &LowRank {
        &self.estimate
    }
}
