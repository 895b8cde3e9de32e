//! A small symmetric matrix for each row of a block, packed as its lower triangle, row by row.
//!
//! A sparse product with such a block sums the matrices that a row's entries name.

use crate::{Block, kernels};

/// The numbers in one packed matrix of this size, which is also where row `size` starts in a larger one.
pub const fn packed_len(size: usize) -> usize {
    kernels::packed(size)
}

/// Inverts each matrix, which must be positive definite, and multiplies the same row of `targets` by the inverse.
/// Panics if the matrices do not fit the targets.
pub fn invert_packed(matrices: &mut Block, targets: &mut Block) {
    kernels::invert(pulp::Arch::new(), matrices, targets);
}
