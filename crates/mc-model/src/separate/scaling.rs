//! Scaling that outliers do not move.

use crate::options::settings::Settings;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Observed, Result};

/// Columns are in different units if the largest is this many times the size of the lower quartile.
const DIFFERENT_UNITS: f64 = 20.0;
/// A column's size is taken from at least about this many entries.
const ENOUGH: usize = 64;
/// The count of rows skips a number at these two prime periods, so that rows which repeat with a period of their own
/// are not all sampled at one phase.
const SKIPS: [usize; 2] = [7, 61];

/// The entries as the solver sees them, and the way back. They are scaled only if the columns are in different units.
pub(super) fn scale(observed: &Observed, settings: &Settings) -> Result<(Transform, Observed)> {
    if settings.is_raw() || !units_differ(observed) {
        return Ok((Transform::identity(observed.shape()), observed.clone()));
    }
    let transform = robust_transform(observed);
    let entries = transform.apply(observed)?;
    Ok((transform, entries))
}

/// Each column's median, and its spread about that.
fn robust_transform(observed: &Observed) -> Transform {
    let by_column = observed.transposed();
    let mut transform = Transform::uniform(observed.shape(), 0.0, 0.0);
    for column in 0..observed.shape().1 {
        let mut values = by_column.values()[by_column.row_range(column)].to_vec();
        if values.is_empty() {
            continue;
        }
        let middle = values.len() / 2;
        let (_, &mut median, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
        for value in &mut values {
            *value -= median;
        }
        let spread = vector::robust_deviation(&values);
        transform.column_offsets[column] = median;
        transform.column_scales[column] = if spread > 0.0 { spread } else { vector::rms(&values) };
    }
    transform
}

fn units_differ(observed: &Observed) -> bool {
    let mut sizes: Vec<f64> = sample_columns(observed).iter().map(|values| vector::robust_deviation(values)).collect();
    sizes.retain(|&size| size > 0.0);
    sizes.sort_by(f64::total_cmp);
    let Some(&largest) = sizes.last() else { return false };
    let lower_quartile = sizes[(sizes.len() - 1) / 4];
    largest > DIFFERENT_UNITS * lower_quartile
}

/// Some values of each column. A long one gives its entries in every second row, or every fourth, and so on.
fn sample_columns(observed: &Observed) -> Vec<Vec<f64>> {
    let (rows, columns) = observed.shape();
    // A stride is a power of two, so a number is a multiple of it if it has none of the bits of this mask.
    let mask_of = |column| {
        let stride = 1 << (observed.column_len(column) / ENOUGH).max(1).ilog2();
        stride - 1
    };
    let masks: Vec<usize> = (0..columns).map(mask_of).collect();
    let finest_mask = masks.iter().copied().min().unwrap_or(usize::MAX);

    let mut samples = vec![Vec::new(); columns];
    for row in 0..rows {
        let turn = row + row / SKIPS[0] + row / SKIPS[1];
        if turn & finest_mask != 0 {
            continue;
        }
        for (column, value) in observed.row(row) {
            if turn & masks[column] == 0 {
                samples[column].push(value);
            }
        }
    }
    samples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_in_other_units_is_noticed_however_its_entries_fall() {
        for period in [1, 2, 7, 16, 500] {
            let cells = (0..5000).flat_map(|row| (0..5).map(move |column| (row, column, 1.0 + (row % 3) as f64)));
            let observed =
                Observed::from_triplets((5000, 5), cells.filter(|cell| cell.1 > 0 || cell.0 % period == period - 1));
            let observed = observed.unwrap();
            assert!(!units_differ(&observed));
            assert!(units_differ(
                &observed.map(|_, column, value| if column == 0 { 1e3 * value } else { value }).unwrap()
            ));
        }
    }
}
