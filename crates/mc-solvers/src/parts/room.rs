//! The memory that a rank needs, checked before any of it is taken.

use mc_linalg::internal::ensure_memory;
use mc_linalg::{Block, Observed, Result};

/// Checks that there is room for the copies of both factors that a step of the power method holds.
pub(crate) fn ensure_room_for_factors((rows, columns): (usize, usize), rank: usize) -> Result<()> {
    let bytes = 64.0 * (rows + columns) as f64 * rank.next_multiple_of(Block::LANES) as f64;
    ensure_memory(|| format!("a {rows} x {columns} fit of rank {rank}"), bytes)
}

/// Checks that there is room for the entries both ways round, and for each row's and column's normal equations.
pub(crate) fn ensure_room_for_equations(data: &Observed, rank: usize) -> Result<()> {
    let ((rows, columns), width) = (data.shape(), rank as f64);
    let bytes = 36.0 * data.len() as f64 + 4.0 * (rows + columns) as f64 * width * (width + 16.0);
    ensure_memory(|| format!("a least-squares fit of rank {rank} to a {rows} x {columns} matrix"), bytes)
}
