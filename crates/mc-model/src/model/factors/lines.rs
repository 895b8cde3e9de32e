//! The rows of a model of factors, or its columns, as far as their entries leave them unknown.

use super::fitted::Factors;
use super::noise_levels::Levels;
use super::predictor::features_of;
use super::prior::Prior;
use mc_linalg::{Block, Result};

/// All that the posterior of a row, or of a column, depends on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lines<'a> {
    pub(super) prior: &'a Prior,
    levels: &'a Levels,
    /// The factors of the other side, and its levels.
    others: (&'a Block, &'a Levels),
    noise: f64,
}

impl<'a> Lines<'a> {
    pub(super) fn rows(factors: &'a Factors) -> Self {
        let Factors { predictor, row_prior, levels, noise, .. } = factors;
        Self { prior: row_prior, levels: &levels.rows, others: (&predictor.right, &levels.columns), noise: *noise }
    }

    pub(super) fn columns(factors: &'a Factors) -> Self {
        let Factors { predictor, column_prior, levels, noise, .. } = factors;
        Self { prior: column_prior, levels: &levels.columns, others: (&predictor.left, &levels.rows), noise: *noise }
    }

    /// The covariance of the coordinates of a line that has entries in these lines of the other side.
    pub(super) fn covariance(&self, line: usize, entries: &[u32]) -> Result<Block> {
        self.covariance_from_sample(line, entries, 1.0)
    }

    /// About the same, if those are only this `share` of its entries.
    pub(super) fn covariance_from_sample(&self, line: usize, entries: &[u32], share: f64) -> Result<Block> {
        if entries.is_empty() || self.prior.is_certain() {
            return Ok(self.prior.covariance());
        }
        let features = features_of(self.others.0, self.others.1, entries);
        Ok(self.prior.posterior(&features, self.noise * self.levels.of(line) * share.sqrt())?.covariance)
    }
}
