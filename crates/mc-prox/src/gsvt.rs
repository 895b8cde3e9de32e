//! Generalised singular value thresholding: the proximal operator of a spectral penalty.

use crate::SpectralPenalty;
use mc_linalg::internal::{check, dense};
use mc_linalg::{Block, LowRank, MatRef, Operator, Result, subspace_svd};

/// The `X` that minimises `|X - matrix|^2 / 2 + step * penalty(X)`, by a full SVD.
///
/// It keeps the singular vectors and shrinks the values (Lu, Zhu, Xu, Yan and Lin, 2015).
pub fn gsvt(matrix: MatRef<'_, f64>, penalty: &dyn SpectralPenalty, weight: f64, step: f64) -> Result<LowRank> {
    shrunk(&dense::svd(matrix)?, penalty, weight, step)
}

/// What [`approximate_gsvt`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Thresholded {
    /// The approximate proximal point.
    pub matrix: LowRank,
    /// The partial SVD before thresholding. Its right vectors are the next warm start. If its rank is no higher
    /// than that of `matrix`, values above the threshold may have been missed.
    pub svd: LowRank,
}

/// [`gsvt`] within the subspace that `iterations` of the power method reach from `start`: Algorithms 2 and 10 of
/// Yao et al.
///
/// `start` holds guesses at the leading right singular vectors. The result is exact once the subspace holds every
/// direction whose value is above the threshold.
pub fn approximate_gsvt(
    matrix: &dyn Operator,
    start: &Block,
    iterations: usize,
    penalty: &dyn SpectralPenalty,
    weight: f64,
    step: f64,
) -> Result<Thresholded> {
    check::equal("the warm start's height", start.rows(), matrix.shape().1)?;
    let svd = subspace_svd(matrix, start, iterations)?;
    Ok(Thresholded { matrix: shrunk(&svd, penalty, weight, step)?, svd })
}

fn shrunk(svd: &LowRank, penalty: &dyn SpectralPenalty, weight: f64, step: f64) -> Result<LowRank> {
    let mut spectrum = svd.singular_values().to_vec();
    penalty.shrink(&mut spectrum, check::at_least("weight", weight, 0.0)?, check::above("step", step, 0.0)?);
    Ok(svd.with_singular_values(&spectrum))
}
