//! A mixture while it is learned, on a table that is standardised and has NaN in its gaps.

use super::moments::{Moments, Shares, Shrinkage};
use super::start;
use super::sweep::sweep;
use mc_linalg::internal::Components;
use mc_linalg::{Block, Random, Result};

/// Within its cluster, a first fill is taken to be in doubt by this share of its column's variance.
const FIRST_DOUBT: f64 = 0.05;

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
    /// Starts one Gaussian from independent columns. Each row counts by its place in `weights`, or once if it has none.
    pub fn of_one(table: &Block, shrinkage: Shrinkage, weights: Vec<f64>) -> Self {
        let weight = |row: usize| weights.get(row).copied().unwrap_or(1.0);
        let mut means = Vec::new();
        let mut variances = Vec::new();
        for column in 0..table.width() {
            let known =
                || (0..table.rows()).map(|row| (weight(row), table.row(row)[column])).filter(|it| !it.1.is_nan());
            let total = known().map(|(weight, _)| weight).sum::<f64>().max(f64::MIN_POSITIVE);
            let mean = known().map(|(weight, cell)| weight * cell).sum::<f64>() / total;
            means.push(mean);
            variances.push(known().map(|(weight, cell)| weight * (cell - mean).powi(2)).sum::<f64>() / total);
        }
        let fills = filled(table, |column| means[column]);
        Self::new((table, &fills, &variances), vec![0; table.rows()], shrinkage, weights)
    }

    /// Starts up to `count` components from k-means on the table's first `fills`.
    pub fn of_several(
        (table, fills): (&Block, &Block),
        count: usize,
        shrinkage: Shrinkage,
        weights: Vec<f64>,
        random: &mut Random,
    ) -> Self {
        let doubts = vec![FIRST_DOUBT; table.width()];
        Self::new((table, fills, &doubts), start::clusters(fills, count, random), shrinkage, weights)
    }

    /// Each column's fills have the variance in `doubts`, and each row is wholly in one of the `clusters`.
    fn new(
        (table, fills, doubts): (&Block, &Block, &[f64]),
        clusters: Vec<usize>,
        shrinkage: Shrinkage,
        weights: Vec<f64>,
    ) -> Self {
        let mut moments = Moments::zeros(clusters.iter().max().map_or(1, |last| last + 1), table.width());
        let mut shares = Vec::with_capacity(clusters.len());
        for (row, cluster) in clusters.into_iter().enumerate() {
            let weight = weights.get(row).copied().unwrap_or(1.0);
            moments.add_row(cluster, weight, fills.row(row));
            for gap in (0..table.width()).filter(|&column| table.row(row)[column].is_nan()) {
                moments.add_doubt(cluster, weight, &[gap], &[doubts[gap]]);
            }
            shares.push(vec![(cluster, weight)]);
        }
        Self { shrinkage, moments, shares, weights }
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
    filled(table, |_| 0.0)
}

fn filled(table: &Block, fill: impl Fn(usize) -> f64 + Sync) -> Block {
    let mut fills = table.clone();
    fills.update_rows(table.width(), |_, row| {
        for (column, cell) in row.iter_mut().enumerate().filter(|(_, cell)| cell.is_nan()) {
            *cell = fill(column);
        }
    });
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
