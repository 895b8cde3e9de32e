//! Balanced factors, and the ridge that keeps a fit of them sane while it is far from the data.

use mc_linalg::{Block, LowRank};

/// `U sqrt(s)` and `V sqrt(s)`.
pub(crate) fn balanced(matrix: &LowRank) -> [Block; 2] {
    let roots: Vec<f64> = matrix.singular_values().iter().map(|value| value.sqrt()).collect();
    [matrix.left(), matrix.right()].map(|vectors| vectors.clone().scaled(&roots))
}

/// A ridge on each balanced factor: the log penalty's tangent, with a weight that follows the residual's
/// `mean_square`. So it fades as the fit becomes exact, and spares the strong directions.
pub(crate) fn fading_ridge(matrix: &LowRank, mean_square: f64, strength: f64) -> Vec<f64> {
    let lines = f64::midpoint(matrix.shape().0 as f64, matrix.shape().1 as f64);
    matrix.singular_values().iter().map(|value| strength * mean_square * lines / value + 1e-14 * value).collect()
}
