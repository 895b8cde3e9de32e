//! Sharing each row among the components, and filling its gaps.

use super::moments::{FREEDOM, Kept, Moments, Shares};
use super::table::Table;
use mc_linalg::Block;
use mc_linalg::internal::{GappyRow, Weighing, packed_len};
use rayon::prelude::*;

/// A task has at least this many rows. The tasks depend on the table alone, and so do their sums.
const TASK_ROWS: usize = 256;
pub(super) const MOST_TASKS: usize = 8;
/// A component whose score is this far under the best has under a fiftieth of its share, and gets none.
const NEGLIGIBLE: f64 = 4.0;
/// Taking a row out leaves a component at least this many rows, and this share of its covariance's determinant.
const LEAST_ROWS_LEFT: f64 = 1e-3;
const LEAST_VOLUME_LEFT: f64 = 0.02;

/// What one sweep over a table found.
pub(super) struct Swept {
    pub(super) means: Block,
    pub(super) shares: Vec<Shares>,
    pub(super) moments: Moments,
}

/// The expectation step. `before` has the shares that each row had in forming the components.
pub(super) fn sweep(kept: &Kept, table: &Table, before: &[Shares]) -> Swept {
    let (rows, columns) = table.shape();
    let task_rows = TASK_ROWS.max(rows.div_ceil(MOST_TASKS));
    let task = |(task, before): (usize, &[Shares])| {
        let mut filler = RowFiller::new(kept);
        let mut moments = Moments::zeros(kept.components.count(), columns);
        let mut means = Vec::with_capacity(before.len() * columns);
        let mut shares = Vec::with_capacity(before.len());
        for (offset, before) in before.iter().enumerate() {
            filler.fill(table, task * task_rows + offset, before, Some(&mut moments));
            means.extend(&filler.means);
            shares.push(filler.shares.clone());
        }
        (means, shares, moments)
    };
    let parts: Vec<_> = before.par_chunks(task_rows).enumerate().map(task).collect();

    let means =
        Block::from_fn(rows, columns, |row, column| parts[row / task_rows].0[row % task_rows * columns + column]);
    let mut swept = Swept { means, shares: Vec::new(), moments: Moments::zeros(kept.components.count(), columns) };
    for (_, shares, moments) in parts {
        swept.shares.extend(shares);
        swept.moments.add(&moments);
    }
    swept
}

/// Fills one row after another, reusing its memory.
pub(super) struct RowFiller<'a> {
    kept: &'a Kept,
    /// The last row's cells, with the means of its gaps, and their variances.
    pub(super) means: Vec<f64>,
    pub(super) variances: Vec<f64>,
    shares: Shares,
    cells: GappyRow,
    weighing: Weighing,
    scores: Vec<f64>,
    /// The row as one component fills it, and that component's means and packed covariance of the gaps.
    filled: Vec<f64>,
    gap_means: Vec<f64>,
    gap_covariance: Vec<f64>,
}

impl<'a> RowFiller<'a> {
    pub(super) fn new(kept: &'a Kept) -> Self {
        Self {
            kept,
            means: Vec::new(),
            variances: Vec::new(),
            shares: Vec::new(),
            cells: GappyRow::default(),
            weighing: Weighing::default(),
            scores: Vec::new(),
            filled: Vec::new(),
            gap_means: Vec::new(),
            gap_covariance: Vec::new(),
        }
    }

    /// Fills a row that had the shares `before` in the components, and adds it to `moments` if there are any.
    pub(super) fn fill(
        &mut self,
        table: &Table,
        row: usize,
        before: &[(usize, f64)],
        mut moments: Option<&mut Moments>,
    ) {
        table.read(row, &mut self.cells);
        for values in [&mut self.means, &mut self.variances] {
            values.clear();
            values.resize(table.shape().1, 0.0);
        }
        for &(column, value) in &self.cells.known {
            self.means[column] = value;
        }
        if self.cells.gaps.is_empty() && moments.is_none() {
            return;
        }
        self.share_out(before);
        self.filled.clone_from(&self.means);

        let Self { kept, cells, weighing, gap_means, gap_covariance, .. } = self;
        for &(component, share) in &self.shares {
            kept.components.condition(component, cells, weighing, gap_means, gap_covariance);
            // Under a t, a row that is far out in its known cells is likely to be so in its gaps too.
            let widening = (FREEDOM + weighing.distance(component)) / (FREEDOM + cells.known.len() as f64);
            for (gap, &column) in cells.gaps.iter().enumerate() {
                let mean = gap_means[gap];
                self.filled[column] = mean;
                self.means[column] += share * mean;
                self.variances[column] += share * (widening * gap_covariance[packed_len(gap) + gap] + mean * mean);
            }
            if let Some(moments) = &mut moments {
                moments.add_row(component, share, &self.filled);
                moments.add_doubt(component, share, &cells.gaps, gap_covariance);
            }
        }
        for &column in &cells.gaps {
            self.variances[column] = (self.variances[column] - self.means[column].powi(2)).max(0.0);
        }
    }

    fn share_out(&mut self, before: &[(usize, f64)]) {
        let scores = self.kept.components.weigh(&self.cells, &mut self.weighing);
        self.scores.clear();
        self.scores.extend(scores.iter().map(|&score| f64::from(score)));
        for &(component, share) in before {
            if let Some(place) = self.kept.places[component] {
                self.scores[place] += self.change_without_own_share(place, share);
            }
        }

        let best = self.scores.iter().fold(f64::MIN, |best, &score| if score > best { score } else { best });
        self.shares.clear();
        for (component, &score) in self.scores.iter().enumerate() {
            if score >= best - NEGLIGIBLE {
                self.shares.push((component, (score - best).exp()));
            }
        }
        let total: f64 = self.shares.iter().map(|(_, share)| share).sum();
        self.shares.iter_mut().for_each(|(_, share)| *share /= total);
    }

    /// What a component's score would change by, had this share of the row not been in it. The mean moves away from
    /// the row, and the covariance loses one outer product, which Sherman and Morrison's formula undoes.
    fn change_without_own_share(&self, component: usize, share: f64) -> f64 {
        let size = self.kept.sizes[component];
        let distance = self.weighing.distance(component);
        let growth = size / (size - share).max(LEAST_ROWS_LEFT);
        let volume_left = (1.0 - share * growth * distance / (size + self.kept.shrinkage)).max(LEAST_VOLUME_LEFT);
        let new_distance = distance * growth * growth / volume_left;
        let power = (FREEDOM + self.cells.known.len() as f64) / 2.0;
        -(growth * volume_left.sqrt()).ln() - power * ((FREEDOM + new_distance) / (FREEDOM + distance)).ln()
    }
}
