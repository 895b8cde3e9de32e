//! A small symmetric matrix for each row of a block: its precision, or its covariance.

use crate::Block;
use crate::kernels::{self, packed};

/// Many symmetric matrices of one small size, each packed into a row of a [`Block`] as its lower triangle, row by row.
///
/// A sparse product with that block sums the matrices that a row's entries name.
#[derive(Debug, Clone, PartialEq)]
pub struct Symmetric {
    packed: Block,
}

impl Symmetric {
    /// Takes matrices that are packed already. Panics unless the block is `size (size + 1) / 2` wide.
    pub fn from_packed(packed: Block, size: usize) -> Self {
        assert_eq!(packed.width(), Self::packed_len(size), "the block is not of packed matrices of this size");
        Self { packed }
    }

    /// The numbers in one packed matrix of this size, which is also where row `size` starts in a larger one.
    pub const fn packed_len(size: usize) -> usize {
        packed(size)
    }

    /// The packed matrices.
    pub fn packed(&self) -> &Block {
        &self.packed
    }

    /// The packed matrices, to keep.
    pub fn into_packed(self) -> Block {
        self.packed
    }

    /// Inverts each matrix, which must be positive definite, and multiplies the same row of `targets` by the inverse.
    pub fn invert(&mut self, targets: &mut Block) {
        kernels::invert(pulp::Arch::new(), &mut self.packed, targets);
    }
}
