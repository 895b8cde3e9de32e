//! A block stays sound when it is asked for a size that cannot be.

use mc_linalg::Block;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[test]
fn a_size_that_overflows_leaves_the_block_as_it_was() {
    let mut block = Block::identity(3);
    assert!(catch_unwind(AssertUnwindSafe(|| block.reset(usize::MAX, 100))).is_err());
    assert_eq!(block, Block::identity(3));
}

#[test]
fn a_size_that_cannot_be_allocated_leaves_the_block_empty() {
    let mut block = Block::identity(3);
    assert!(catch_unwind(AssertUnwindSafe(|| block.reset(usize::MAX / 2, 1))).is_err());
    assert_eq!(block, Block::zeros(0, 0));
}
