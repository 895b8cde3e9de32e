//! A mixture while it is learned, on a table that is standardised and has NaN in its gaps.

use super::moments::{Moments, Shares, Shrinkage};
use super::start;
use super::sweep::sweep;
use mc_linalg::internal::Components;
use mc_linalg::{Block, Random, Result};

/// What the last sweep left: the sums over each component's rows, and each row's shares in them.
#[derive(Debug, Clone)]
pub struct Learning {
    shrinkage: Shrinkage,
    moments: Moments,
    shares: Vec<Shares>,
    /// How much each row counts. Rows past the end count once.
    weights: Vec<f64>,
}

/// What one sweep made of a table.
#[derive(Debug, Clone)]
pub struct Swept {
    /// The components that it used.
    pub components: Components,
    /// How many rows each was learned from.
    pub sizes: Vec<f64>,
    /// The table, with the means of its gaps.
    pub means: Block,
    /// Their variances, and 0 elsewhere.
    pub variances: Block,
}

impl Learning {
    /// Starts `count` components from k-means on the table's first `fills`. Each row counts by its place in `weights`,
    /// or once if it has none.
    pub fn new(
        (table, fills): (&Block, &Block),
        count: usize,
        shrinkage: Shrinkage,
        weights: Vec<f64>,
        random: &mut Random,
    ) -> Self {
        let clusters = if count > 1 { start::clusters(fills, count, random) } else { vec![0; table.rows()] };
        let mut shares = Vec::with_capacity(clusters.len());
        for (row, cluster) in clusters.into_iter().enumerate() {
            shares.push(vec![(cluster, weights.get(row).copied().unwrap_or(1.0))]);
        }
        Self { shrinkage, moments: Moments::of(table, fills, &shares, count), shares, weights }
    }

    /// Changes the shrinkage of the sweeps to come.
    pub fn with_shrinkage(self, shrinkage: Shrinkage) -> Self {
        Self { shrinkage, ..self }
    }

    /// Estimates the components, then shares each row among them and fills its gaps. Since the last sweep, the table
    /// may have gained cells, and rows at its end.
    pub fn sweep(&mut self, table: &Block) -> Result<Swept> {
        let kept = self.moments.components(&self.shrinkage)?;
        self.shares.resize(table.rows(), Vec::new());
        let (means, variances, moments) = sweep(&kept, table, &self.weights, &mut self.shares);
        self.moments = moments;
        Ok(Swept { components: kept.components, sizes: kept.sizes, means, variances })
    }
}

/// `table`, with zeros in its gaps.
pub fn with_zeros(table: &Block) -> Block {
    let mut fills = table.clone();
    fills.update_rows(table.width(), |_, row| row.iter_mut().filter(|cell| cell.is_nan()).for_each(|cell| *cell = 0.0));
    fills
}

/// The root mean square of how far the fills of `table` have moved from `before` to `after`.
pub fn movement(table: &Block, before: &Block, after: &Block) -> f64 {
    let mut squares = 0.0;
    let mut gaps = 0;
    for row in 0..table.rows() {
        for ((cell, before), after) in table.row(row).iter().zip(before.row(row)).zip(after.row(row)) {
            if cell.is_nan() {
                squares += (after - before).powi(2);
                gaps += 1;
            }
        }
    }
    (squares / gaps.max(1) as f64).sqrt()
}
