//! How much noise a low-rank matrix leaves in the entries, and whether it leaves none.

use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, degrees_of_freedom};

/// A fit whose residual is under this share of the data is exact. Values that were written to six or seven digits, or
/// in single precision, still pass.
pub(super) const EXACT: f64 = 1e-5;
/// The noise and the freedom that it absorbs depend on each other, so they are worked out in turn this many times.
const ROUNDS: usize = 5;
/// At least this share of the entries is taken to be left free, so that the noise is at most twice the residual.
const LEAST_FREE_SHARE: f64 = 0.25;

/// Whether `matrix` meets the entries to within this share of them, with fewer degrees of freedom than they have.
pub(super) fn is_exact(entries: &Observed, matrix: &LowRank, share: f64) -> bool {
    degrees_of_freedom(entries.shape(), matrix.rank()) < entries.len()
        && residual_norm(entries, matrix) <= share * vector::norm(entries.values())
}

pub(super) fn residual_norm(entries: &Observed, matrix: &LowRank) -> f64 {
    vector::norm(&entries.residual(matrix))
}

/// The noise's deviation, from the residual of a fit that has absorbed some of it.
pub(super) fn noise_left_by(matrix: &LowRank, entries: &Observed) -> f64 {
    let count = entries.len() as f64;
    let squares = entries.squared_error(&matrix.scaled_left(), matrix.right(), None);
    // The quick sum of squares may overflow or underflow, which the slower way does not.
    let residual = if squares.is_normal() { (squares / count).sqrt() } else { vector::rms(&entries.residual(matrix)) };
    let mut noise = residual;
    if residual > 0.0 {
        for _ in 0..ROUNDS {
            let absorbed: f64 = matrix.singular_values().iter().map(|value| absorbed_by(value / noise, entries)).sum();
            let free_share = (1.0 - absorbed / count).max(LEAST_FREE_SHARE);
            noise = residual / free_share.sqrt();
        }
    }
    noise
}

/// The degrees of freedom that a direction absorbs, if its singular value is `strength` times the noise. It takes one
/// in each row and column, to the extent that its signal there stands above the noise.
fn absorbed_by(strength: f64, entries: &Observed) -> f64 {
    let (rows, columns) = (entries.shape().0 as f64, entries.shape().1 as f64);
    let signal = strength.powi(2) * entries.len() as f64 / rows / columns;
    let in_lines = |lines: f64| lines / (1.0 + lines / signal);
    in_lines(rows) + in_lines(columns)
}
