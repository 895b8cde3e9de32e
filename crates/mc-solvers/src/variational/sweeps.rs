//! The sweeps of one run: each visits the shards, and then solves the columns and learns the priors from their sums.

use super::checkpoint::Checkpoint;
use super::prior::{Prior, Scatter};
use super::shard::{Request, Sums};
use super::shards::Shards;
use super::tally::Tally;
use super::{Learned, Marginals, Posterior};
use crate::driver::{DIVERGED, Estimate, Step};
use crate::{Fit, Status};
use mc_linalg::internal::{Evidence, Inference, Inferred, Moments, Precision};
use mc_linalg::{Block, Error, LowRank, Mat, Result};
use std::cell::OnceCell;

/// A sweep must lower the held-out error by this share. They end after this many in a row that do not, since one
/// alone may be a pause.
const WORTHWHILE: f64 = 5e-4;
const PATIENCE: usize = 2;
/// The least share of the values' squares that the squared error is resolved to, in single and in double precision.
const LEAST_ERROR: [f64; 2] = [1e-5, 5e-14];

/// When the sweeps end.
pub(super) struct Stopping {
    tolerance: f64,
    sweeps_left: usize,
    least_held_error: f64,
    idle_sweeps: usize,
}

impl Stopping {
    pub(super) fn new(tolerance: f64, sweeps: Option<usize>) -> Self {
        Self { tolerance, sweeps_left: sweeps.unwrap_or(usize::MAX), least_held_error: f64::INFINITY, idle_sweeps: 0 }
    }

    /// Whether they do after one that moved the estimate by this share, and left this held-out error.
    fn ends(&mut self, moved: f64, held_error: Option<f64>) -> bool {
        if let Some(error) = held_error {
            let has_improved = error < self.least_held_error * (1.0 - WORTHWHILE);
            self.idle_sweeps = if has_improved { 0 } else { self.idle_sweeps + 1 };
            self.least_held_error = self.least_held_error.min(error);
        }
        self.sweeps_left = self.sweeps_left.saturating_sub(1);
        moved <= self.tolerance || self.sweeps_left == 0 || self.idle_sweeps >= PATIENCE
    }
}

pub(super) struct Sweeps<'a, S> {
    /// They are let go after the last sweep, to make room for the estimate.
    shards: Option<S>,
    row_count: usize,
    is_turned: bool,
    tally: &'a Tally,
    known: Checkpoint,
    stopping: Stopping,
    /// The estimate before any sweep, and after one that has failed.
    start: LowRank,
    has_swept: bool,
    /// The rows' posterior and the estimate, which take a visit, and so are made only when they are asked for.
    rows: OnceCell<Result<(Inferred, LowRank)>>,
}

impl<'a, S: Shards> Sweeps<'a, S> {
    pub(super) fn new(shards: S, tally: &'a Tally, known: Checkpoint, start: LowRank, stopping: Stopping) -> Self {
        let (row_count, is_turned) = (shards.shape().0, shards.is_turned());
        Self {
            shards: Some(shards),
            row_count,
            is_turned,
            tally,
            known,
            stopping,
            start,
            has_swept: false,
            rows: OnceCell::new(),
        }
    }

    pub(super) fn step(&mut self) -> Result<Step> {
        let Sums { by_column, scatter, held: (held, held_squares), .. } = self.visit(&Request::Sweep(&self.known))?;
        let Ok([second, first]) = <[_; 2]>::try_from(by_column) else { return Err(DIVERGED) };
        let mut moments = Moments { second, first };
        let (known, features) = (&self.known, &self.known.pattern.of_columns);
        let inference = Inference {
            prior_precision: &known.priors[1].precision,
            noise_precision: known.noise_precision,
            weight_shape: known.level_shapes[1],
            biases: known.biases,
        };
        let pulls = known.priors[1].pulls(features);
        let evidence = Evidence { counts: &self.tally.counts, pulls: &pulls, before: Some(&known.columns.means) };
        let columns = inference.infer(&mut moments, evidence);
        let [error, size, moved] = columns.squares;
        if !(error + size + moved).is_finite() {
            return Err(DIVERGED);
        }

        let priors = [
            Prior::learned(&scatter)?,
            Prior::learned(&Scatter::of(features, &columns.means, columns.covariance.clone()))?,
        ];
        let least_error = LEAST_ERROR[usize::from(known.precision() == Precision::Double)] * self.tally.squares;
        let noise_precision = self.tally.entries as f64 / error.max(least_error).max(1e-100);
        let precision = self.tally.precision_for(noise_precision, &priors);
        self.known = Checkpoint { priors, noise_precision, columns, moments, pattern: known.pattern.clone(), ..*known };
        self.known.set_precision(precision);
        (self.has_swept, self.rows) = (true, OnceCell::new());

        // The rows move the estimate about as far as the columns do.
        let has_vanished = size <= 1e-18 * self.tally.squares || self.tally.squares == 0.0;
        let moved = if has_vanished { 0.0 } else { 2.0 * (moved.max(0.0) / size).sqrt() };
        // Biases alone cannot overfit, and run until they converge.
        let held_error = (held > 0 && self.known.rank() > 0).then(|| (held_squares / held as f64).sqrt());
        let end = self.stopping.ends(moved, held_error).then_some(Status::Converged);
        if end.is_some() {
            let rows = self.visit(&Request::Rows(&self.known))?.rows;
            self.shards = None;
            self.rows = OnceCell::from(self.assemble(rows));
        }
        Ok(Step { objective: error / 2.0, loss: error / 2.0, width: self.known.rank(), end, ..Step::default() })
    }

    /// The rows' posterior given the columns' as it stands, and the estimate in the data's shape.
    fn find_rows(&self) -> Result<(Inferred, LowRank)> {
        self.assemble(self.visit(&Request::Rows(&self.known))?.rows)
    }

    fn visit(&self, request: &Request<'_>) -> Result<Sums> {
        self.shards.as_ref().expect("the shards are kept until the rows have been found").visit(request)
    }

    /// The same, from each shard's rows.
    fn assemble(&self, parts: Vec<Inferred>) -> Result<(Inferred, LowRank)> {
        // A row's `(factors, bias, 1)` meets a column's `(factors, 1, bias)`.
        let (rank, one) = (self.known.rank(), f64::from(self.known.biases));
        let mut left = Block::zeros(self.row_count, rank + 2);
        let mut weights = Vec::with_capacity(self.row_count);
        let mut covariance = Mat::zeros(rank + 1, rank + 1);
        for part in parts {
            for place in 0..part.weights.len() {
                let row = left.row_mut(weights.len() + place);
                row[..=rank].copy_from_slice(part.means.row(place));
                row[rank + 1] = one;
            }
            weights.extend(part.weights);
            covariance += part.covariance;
        }
        let columns = &self.known.columns.means;
        let right = Block::from_fn(columns.rows(), rank + 2, |column, at| match at {
            _ if at == rank => one,
            _ => columns.row(column)[at.min(rank)],
        });
        // A long side's copies make a large fit's peak of memory. This order makes the fewest at once.
        let matrix = LowRank::from_factors(&left, &right)?;
        let rows = Inferred { means: left.columns(0..rank + 1), weights, covariance, squares: [0.0; 3] };
        Ok((rows, if self.is_turned { matrix.transposed() } else { matrix }))
    }

    pub(super) fn finish(mut self, mut fit: Fit) -> Result<Learned> {
        let rows = match self.rows.take().unwrap_or_else(|| self.find_rows()) {
            Ok((rows, _)) => rows,
            Err(Error::Factorisation(_)) => {
                fit.status = Status::Diverged;
                let (count, size) = (self.row_count, self.known.rank() + 1);
                Inferred {
                    means: Block::zeros(count, size),
                    weights: vec![1.0; count],
                    covariance: Mat::zeros(size, size),
                    squares: [0.0; 3],
                }
            }
            Err(error) => return Err(error),
        };
        let mut sides = [&rows, &self.known.columns].map(|side| self.marginals(side));
        if self.is_turned {
            sides.reverse();
        }
        let ([rows, columns], noise) = (sides, self.known.unit / self.known.noise_precision.sqrt());
        Ok(Learned { posterior: Posterior { fit, rows, columns, noise }, checkpoint: self.known })
    }

    /// In the data's units.
    fn marginals(&self, side: &Inferred) -> Marginals {
        let (rank, unit, count) = (self.known.rank(), self.known.unit, side.weights.len() as f64);
        let scale = |at: usize| if at < rank { unit.sqrt() } else { unit * f64::from(self.known.biases) };
        Marginals {
            factors: side.means.columns(0..rank).scaled(&vec![scale(0); rank]),
            biases: side.means.view().col(rank).iter().map(|bias| bias * scale(rank)).collect(),
            covariance: Mat::from_fn(rank + 1, rank + 1, |a, b| side.covariance[(a, b)] / count * scale(a) * scale(b)),
            noise_levels: side.weights.iter().map(|weight| weight.sqrt().recip()).collect(),
        }
    }
}

impl<S: Shards> Estimate for &mut Sweeps<'_, S> {
    fn estimate(&self) -> &LowRank {
        match self.has_swept.then(|| self.rows.get_or_init(|| self.find_rows())) {
            Some(Ok((_, matrix))) => matrix,
            _ => &self.start,
        }
    }

    /// Biases add two.
    fn rank(&self) -> usize {
        (self.known.rank() + 2 * usize::from(self.known.biases)).min(self.tally.counts.len())
    }
}
