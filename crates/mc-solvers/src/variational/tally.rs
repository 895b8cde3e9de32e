//! The counts and sizes of the entries, and the precision that they allow.

use super::prior::Prior;
use super::shard::Request;
use super::shards::Shards;
use mc_linalg::Result;
use mc_linalg::internal::{Precision, check};

/// The squared error is a difference of sums of squares, so single precision resolves it only while the values' mean
/// square is under this many times the noise's variance. That of any one line may be up to the second number.
const MOST_OVER_NOISE: (f64, f64) = (1e3, 3e4);

#[derive(Debug, Clone)]
pub(super) struct Tally {
    pub(super) entries: usize,
    /// Of all the values.
    pub(super) squares: f64,
    /// The entries of each column.
    pub(super) counts: Vec<u32>,
    /// The sum of the logarithms of the rows' counts.
    pub(super) log_counts: f64,
    /// The largest mean square of any row or column.
    loudest: f64,
}

impl Tally {
    pub(super) fn of(shards: &impl Shards) -> Result<Self> {
        let columns = shards.shape().1;
        let sums = shards.visit(&Request::Tally { columns })?;
        let [counts, squares] = [0, 1].map(|at| sums.by_column[at].to_block());
        let counts: Vec<u32> = (0..columns).map(|column| counts.row(column)[0] as u32).collect();
        let mean_squares = (0..columns).map(|column| squares.row(column)[0] / f64::from(counts[column].max(1)));
        let loudest = mean_squares.fold(sums.loudest_row, f64::max);
        let squares = squares.view().sum();
        check::that("the loss of the zero matrix", squares, squares.is_finite(), "finite")?;
        let entries = counts.iter().map(|&count| count as usize).sum();
        Ok(Self { entries, squares, counts, log_counts: sums.log_counts, loudest })
    }

    pub(super) fn mean_square(&self) -> f64 {
        self.squares / self.entries as f64
    }

    /// The precision that a sweep needs at this noise.
    pub(super) fn precision_for(&self, noise_precision: f64, priors: &[Prior; 2]) -> Precision {
        let is_noisy = self.mean_square() * noise_precision < MOST_OVER_NOISE.0
            && self.loudest * noise_precision < MOST_OVER_NOISE.1;
        if is_noisy && priors.iter().all(Prior::suits_single_precision) { Precision::Single } else { Precision::Double }
    }
}
