//! Medians and quantiles from a bounded share of the entries, so that they cost little beside a step.

use crate::Observed;
use rayon::prelude::*;

/// The median of this many Gaussian values is good to a sixth of their deviation.
pub(super) const ENOUGH: usize = 64;
/// However few the columns, about this many values are taken in all.
const IN_ALL: usize = 1 << 14;

/// A number from 0 to 1. Successive ones are multiples of the golden ratio, which spread evenly and have no period.
fn turn(index: usize) -> f64 {
    // In fixed point, the whole part falls away as the product wraps round.
    f64::from((index as u32).wrapping_mul(0x9e37_79b9)) / 2f64.powi(32)
}

/// Every place under `count`, or `most` scattered ones if there are more.
pub(super) fn places(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count.min(most)).map(move |index| if count <= most { index } else { (turn(index) * count as f64) as usize })
}

/// The values of each column in order: all those of a short column, and a scattered share of a long one's.
pub(super) fn sorted_columns(observed: &Observed) -> Vec<Vec<f64>> {
    let (rows, columns) = observed.shape();
    let wanted = ENOUGH.max(IN_ALL / columns);
    let lengths = (0..columns).map(|column| observed.column_len(column));
    let shares: Vec<f64> =
        lengths.clone().map(|length| if length > 0 { wanted as f64 / length as f64 } else { 0.0 }).collect();
    let largest_share = shares.iter().copied().fold(0.0, f64::max);

    let mut samples: Vec<Vec<f64>> =
        lengths.map(|length| Vec::with_capacity(length.min(wanted + wanted / 8))).collect();
    for row in 0..rows {
        let turn = turn(row);
        if turn < largest_share {
            for (column, value) in observed.row(row).filter(|&(column, _)| turn < shares[column]) {
                samples[column].push(value);
            }
        }
    }
    samples.par_iter_mut().with_min_len(IN_ALL / ENOUGH).for_each(|values| values.sort_unstable_by(f64::total_cmp));
    samples
}

/// The value with this share of the others below it, rounding down. Of no values it is 0. It reorders them.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
}

/// The two middle values of a sorted list, which are the same one if its length is odd. Of no values they are 0.
pub(super) fn middle_pair(sorted: &[f64]) -> (f64, f64) {
    if sorted.is_empty() { (0.0, 0.0) } else { (sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2]) }
}
