//! The expectation step, over all the rows in parallel.

use super::filler::RowFiller;
use super::moments::{Kept, Moments, Shares};
use mc_linalg::Block;
use rayon::prelude::*;

/// A task has at least this many rows. The tasks depend on the table alone, and so do their sums.
const TASK_ROWS: usize = 512;
pub(super) const MOST_TASKS: usize = 8;

/// The means and variances of the table's cells, and the new moments. `shares` are those that each row had in forming
/// the components, and are replaced.
pub(super) fn sweep(kept: &Kept, table: &Block, weights: &[f64], shares: &mut [Shares]) -> (Block, Block, Moments) {
    let (rows, columns) = (table.rows(), table.width());
    let tasks = 1 << (rows / TASK_ROWS).clamp(1, MOST_TASKS).ilog2();
    let task_rows = rows.div_ceil(tasks);
    let task = |(task, shares): (usize, &mut [Shares])| {
        let mut filler = RowFiller::default();
        let mut moments = Moments::zeros(kept.components.count(), columns);
        let mut found = Vec::with_capacity(2 * shares.len() * columns);
        for (row, shares) in (task * task_rows..).zip(shares) {
            let weight = weights.get(row).copied().unwrap_or(1.0);
            filler.learn_from(kept, (table.row(row), weight), shares, &mut moments);
            found.extend(&filler.means);
            found.extend(&filler.variances);
        }
        (found, moments)
    };
    let parts: Vec<(Vec<f64>, Moments)> = shares.par_chunks_mut(task_rows).enumerate().map(task).collect();

    let mut means = Block::zeros(rows, columns);
    let mut variances = Block::zeros(rows, columns);
    for (row, found) in parts.iter().flat_map(|(found, _)| found.chunks(2 * columns)).enumerate() {
        means.row_mut(row).copy_from_slice(&found[..columns]);
        variances.row_mut(row).copy_from_slice(&found[columns..]);
    }
    let mut moments = Moments::zeros(kept.components.count(), columns);
    for (_, part) in &parts {
        moments.add(part);
    }
    (means, variances, moments)
}
