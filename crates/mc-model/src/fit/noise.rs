//! How much noise a low-rank matrix leaves in the entries, and whether it leaves none.

use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, degrees_of_freedom};
use mc_solvers::Fit;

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
    noise_behind(residual, matrix, entries.len())
}

/// The same, for a run on `count` entries whose objective is half their squared error.
pub(super) fn noise_of_run(fit: &Fit, count: usize) -> f64 {
    let loss = fit.history.last().map_or(0.0, |last| last.objective);
    noise_behind((2.0 * loss / count as f64).sqrt(), &fit.matrix, count)
}

/// The same, from the root mean square of the `residual` that `matrix` leaves at `count` entries.
pub(super) fn noise_behind(residual: f64, matrix: &LowRank, count: usize) -> f64 {
    let mut noise = residual;
    if residual > 0.0 {
        for _ in 0..ROUNDS {
            let absorbed_by = |value: &f64| absorbed_by(value / noise, matrix.shape(), count);
            let absorbed: f64 = matrix.singular_values().iter().map(absorbed_by).sum();
            // Any change of basis gives the same matrix, so the square of the rank is not spent.
            let rank = absorbed / (matrix.shape().0 + matrix.shape().1) as f64;
            let free_share = (1.0 - (absorbed - rank * rank) / count as f64).max(LEAST_FREE_SHARE);
            noise = residual / free_share.sqrt();
        }
    }
    noise
}

/// The degrees of freedom that a direction absorbs, if its singular value is `strength` times the noise. It takes one
/// in each row and column, to the extent that its signal there stands above the noise.
fn absorbed_by(strength: f64, (rows, columns): (usize, usize), count: usize) -> f64 {
    let (rows, columns) = (rows as f64, columns as f64);
    let signal = strength.powi(2) * count as f64 / rows / columns;
    let in_lines = |lines: f64| lines / (1.0 + lines / signal);
    in_lines(rows) + in_lines(columns)
}

/// The largest singular value that this noise, at `count` entries, could give a fit of this shape.
pub(super) fn edge(noise: f64, (rows, columns): (usize, usize), count: usize) -> f64 {
    let (rows, columns) = (rows as f64, columns as f64);
    noise * (rows.sqrt() + columns.sqrt()) * (rows * columns / count as f64).sqrt()
}
