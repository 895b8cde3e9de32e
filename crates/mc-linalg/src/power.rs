//! The warm-started power method: Algorithms 1 and 9 of Yao et al.

use crate::{Block, LowRank, Operator, Result, inde_span};

/// An orthonormal basis that approximates the leading left singular vectors of `matrix`.
///
/// `start` holds guesses at the leading right singular vectors. The first iteration multiplies them by the matrix,
/// and each further one by its transpose and by it again. At least one is made.
pub fn power_method(matrix: &dyn Operator, start: &Block, iterations: usize) -> Block {
    let mut image = matrix.product(start);
    let mut basis = inde_span(&image);
    let mut back = Block::default();
    for _ in 1..iterations {
        back.reset(start.rows(), basis.width());
        matrix.add_transposed_product(1.0, &basis, &mut back);
        image.reset(basis.rows(), basis.width());
        matrix.add_product(1.0, &back, &mut image);
        basis = inde_span(&image);
    }
    basis
}

/// The SVD of `Q Q' matrix`, where `Q` comes from [`power_method`].
///
/// Its singular values approach the matrix's leading ones from below. Its right vectors are the warm start for a
/// nearby matrix. With two iterations or more, the squares of the matrix's singular values must be representable.
pub fn subspace_svd(matrix: &dyn Operator, start: &Block, iterations: usize) -> Result<LowRank> {
    LowRank::projection(matrix, &power_method(matrix, start, iterations))
}
