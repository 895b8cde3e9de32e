//! Each column's mean and spread.

use super::Transform;
use mc_linalg::{Observed, vector};

#[derive(Debug, Clone, Copy)]
pub(crate) struct ColumnStats {
    pub(crate) count: usize,
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// Exactly the value of a constant column, and that of all the entries for an empty one.
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

/// The statistics of each column. Each is summed in units of its own size, so that no square overflows.
pub(crate) fn column_stats(observed: &Observed) -> Vec<ColumnStats> {
    let entries = || observed.columns().iter().map(|&column| column as usize).zip(observed.values());
    let blank = |column| ColumnStats {
        count: observed.column_len(column),
        least: f64::INFINITY,
        most: f64::NEG_INFINITY,
        mean: 0.0,
        deviation: 0.0,
    };
    let mut stats: Vec<ColumnStats> = (0..observed.shape().1).map(blank).collect();
    for (column, &value) in entries() {
        let ColumnStats { least, most, .. } = &mut stats[column];
        // The values are finite, so a plain comparison does, and is quicker than `min` and `max`.
        *least = if value < *least { value } else { *least };
        *most = if value > *most { value } else { *most };
    }

    let units: Vec<f64> = stats.iter().map(|column| vector::power_of_two(column.most.max(-column.least))).collect();
    let inverses: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
    entries().for_each(|(column, value)| stats[column].mean += value * inverses[column]);
    for (column, unit) in stats.iter_mut().zip(&units).filter(|(column, _)| column.count > 0) {
        column.mean = (column.mean / column.count as f64 * unit).clamp(column.least, column.most);
    }
    entries().for_each(|(column, value)| {
        stats[column].deviation += ((value - stats[column].mean) * inverses[column]).powi(2)
    });

    let overall = overall_mean(&stats);
    for (column, unit) in stats.iter_mut().zip(&units) {
        match column.count {
            0 => column.mean = overall,
            count => column.deviation = (column.deviation / count as f64).sqrt() * unit,
        }
    }
    stats
}

pub(crate) fn overall_mean(stats: &[ColumnStats]) -> f64 {
    let total: usize = stats.iter().map(|column| column.count).sum();
    let base = stats.iter().find(|column| column.count > 0).map_or(0.0, |column| column.mean);
    base + stats.iter().map(|column| (column.mean - base) * (column.count as f64 / total.max(1) as f64)).sum::<f64>()
}

pub(super) fn standardise(observed: &Observed) -> Transform {
    let stats = column_stats(observed);
    Transform {
        mean: overall_mean(&stats),
        row_offsets: vec![0.0; observed.shape().0],
        column_offsets: stats.iter().map(|column| column.mean).collect(),
        column_scales: stats.iter().map(|column| column.deviation).collect(),
    }
}

/// One mean and one standard deviation for all the columns.
pub(super) fn centre(observed: &Observed) -> Transform {
    let stats = column_stats(observed);
    let mean = overall_mean(&stats);
    let part = |column: &ColumnStats| {
        (column.count as f64 / observed.len().max(1) as f64).sqrt() * column.deviation.hypot(column.mean - mean)
    };
    Transform::uniform(observed.shape(), mean, vector::norm(&stats.iter().map(part).collect::<Vec<_>>()))
}
