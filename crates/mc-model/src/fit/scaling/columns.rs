//! Scaling by the columns' means and spreads.

use super::stats::{ColumnStats, overall_mean};
use crate::transform::Transform;
use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// Each column's own mean and standard deviation.
pub(super) fn standardise(observed: &Observed, stats: &[ColumnStats]) -> Transform {
    Transform {
        mean: overall_mean(stats),
        row_offsets: vec![0.0; observed.shape().0],
        column_offsets: stats.iter().map(|column| column.mean).collect(),
        column_scales: stats.iter().map(|column| column.deviation).collect(),
    }
}

/// One mean and one standard deviation for all the columns.
pub(super) fn centre(observed: &Observed, stats: &[ColumnStats]) -> Transform {
    let mean = overall_mean(stats);
    let count: usize = stats.iter().map(|column| column.count).sum();
    let part = |column: &ColumnStats| {
        (column.count as f64 / count.max(1) as f64).sqrt() * column.deviation.hypot(column.mean - mean)
    };
    let parts: Vec<f64> = stats.iter().map(part).collect();
    Transform::uniform(observed.shape(), mean, vector::norm(&parts))
}
