//! Scaling that outliers do not move.

use crate::options::settings::Settings;
use crate::transform::Transform;
use mc_linalg::internal::vector;
use mc_linalg::{Observed, Result};

/// Columns are in different units if the largest is this many times the size of the lower quartile.
const DIFFERENT_UNITS: f64 = 20.0;
/// The spread of fewer entries is too rough to scale by: it can be near 0 by chance, or be that of two outliers.
const FEWEST_TO_SCALE: usize = 8;
/// It takes this many before unequal spreads alone are a sign of different units.
const FEWEST_TO_COMPARE: usize = 16;
/// Short columns are brought to within this factor of the typical size, and those within it are left alike.
const ALIKE: f64 = 2.0;
/// A level of this many times the spread would leave a solver too few digits for the noise.
const FAR_LEVEL: f64 = 1e6;
/// A column's size is taken from at least about this many entries.
const ENOUGH: usize = 64;
/// The count of rows skips a number at these two prime periods, so that rows which repeat with a period of their own
/// are not all sampled at one phase.
const SKIPS: [usize; 2] = [7, 61];

/// Which columns lose their medians when they are scaled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Centring {
    /// For a solver that would shrink the levels.
    All,
    /// For a solver that fits the levels. A median is seldom exactly on the pattern, so removing it adds to the rank.
    FarLevels,
}

/// The entries as the solver sees them, and the way back. They are scaled only if the columns are in different units.
pub(super) fn scale(observed: &Observed, settings: &Settings, centring: Centring) -> Result<(Transform, Observed)> {
    if settings.is_raw() || !needs_scaling(observed) {
        return Ok((Transform::identity(observed.shape()), observed.clone()));
    }
    let by_column = observed.transposed();
    let columns = 0..observed.shape().1;
    let mut transform = Transform::identity(observed.shape());
    if typical(columns.clone().map(|column| observed.column_len(column) as f64)) < FEWEST_TO_SCALE as f64 {
        transform.column_scales = scales_by_size(observed, &by_column);
    } else {
        let values = |column| &by_column.values()[by_column.row_range(column)];
        (transform.column_offsets, transform.column_scales) =
            columns.map(|column| offset_and_spread(values(column), centring)).unzip();
    }
    let entries = transform.apply(observed)?;
    Ok((transform, entries))
}

fn offset_and_spread(values: &[f64], centring: Centring) -> (f64, f64) {
    let (median, deviations) = centre(values);
    let mut spread = vector::robust_deviation(&deviations);
    if spread == 0.0 {
        spread = vector::rms(&deviations);
    }
    let centred = centring == Centring::All || median.abs() > FAR_LEVEL * spread;
    (if centred { median } else { 0.0 }, spread)
}

/// Scales for columns that are too short to have a spread. Even their sizes are rough, so only wide gaps are closed.
fn scales_by_size(observed: &Observed, by_column: &Observed) -> Vec<f64> {
    // Each entry is measured against its row. Otherwise a gap or an outlier would decide which row sets the size.
    let rough_sizes = row_sizes(by_column, &vec![1.0; observed.shape().0]);
    let sizes = row_sizes(by_column, &row_sizes(observed, &rough_sizes));
    let usual = typical(sizes.iter().copied());
    sizes.iter().map(|&size| if size > 0.0 { usual.clamp(size / ALIKE, size * ALIKE) } else { usual }).collect()
}

/// The typical size of each row's entries, each measured in its column's unit.
fn row_sizes(observed: &Observed, units: &[f64]) -> Vec<f64> {
    let size = |row| typical(observed.row(row).map(|(column, value)| value.abs() / units[column]));
    (0..observed.shape().0).map(size).collect()
}

/// The median of some values, and each less that.
fn centre(values: &[f64]) -> (f64, Vec<f64>) {
    let mut deviations = values.to_vec();
    if values.is_empty() {
        return (0.0, deviations);
    }
    let (_, &mut median, _) = deviations.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    for value in &mut deviations {
        *value -= median;
    }
    (median, deviations)
}

/// The lower median of the sizes that are not 0, or 0 if there are none.
fn typical(sizes: impl Iterator<Item = f64>) -> f64 {
    let sizes = sorted_positive(sizes);
    sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}

fn sorted_positive(sizes: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0 && size.is_finite()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes
}

/// Whether the columns differ widely in size or in spread, or their levels dwarf their spreads.
fn needs_scaling(observed: &Observed) -> bool {
    let samples = sample_columns(observed);
    let sizes = sorted_positive(samples.iter().map(|values| vector::robust_deviation(values)));
    // A few values of each column are quick to clear most tables, but a few outliers among them can mislead.
    let spreads_call_for_it = |most: usize| {
        let spreads = sorted_positive(samples.iter().filter_map(|values| spread_of_some(values, most)));
        let levels_are_far = sizes.last().zip(spreads.last()).is_some_and(|(size, spread)| *size > FAR_LEVEL * spread);
        differ_widely(&spreads) || levels_are_far
    };
    differ_widely(&sizes) || (spreads_call_for_it(FEWEST_TO_COMPARE) && spreads_call_for_it(ENOUGH))
}

/// The spread of at most `most` evenly spaced values, if there are enough to compare it with another's.
fn spread_of_some(values: &[f64], most: usize) -> Option<f64> {
    let count = most.min(values.len());
    let some: Vec<f64> = (0..count).map(|at| values[at * values.len() / count]).collect();
    (count >= FEWEST_TO_COMPARE).then(|| vector::robust_deviation(&centre(&some).1))
}

fn differ_widely(sorted: &[f64]) -> bool {
    let Some(&largest) = sorted.last() else { return false };
    let lower_quartile = sorted[(sorted.len() - 1) / 4];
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
    fn columns_at_one_level_are_scaled_if_their_spreads_differ() {
        let table = |spread: f64| {
            let value = |row: usize, column| 500.0 + (row as f64).sin() * if column == 0 { spread } else { 1.0 };
            let cells = (0..200).flat_map(|row| (0..4).map(move |column| (row, column, value(row, column))));
            Observed::from_triplets((200, 4), cells).unwrap()
        };
        assert!(!needs_scaling(&table(3.0)) && needs_scaling(&table(100.0)));
    }

    #[test]
    fn a_column_in_other_units_is_noticed_however_its_entries_fall() {
        for period in [1, 2, 7, 16, 500] {
            let cells = (0..5000).flat_map(|row| (0..5).map(move |column| (row, column, 1.0 + (row % 3) as f64)));
            let observed =
                Observed::from_triplets((5000, 5), cells.filter(|cell| cell.1 > 0 || cell.0 % period == period - 1));
            let observed = observed.unwrap();
            assert!(!needs_scaling(&observed));
            assert!(needs_scaling(
                &observed.map(|_, column, value| if column == 0 { 1e3 * value } else { value }).unwrap()
            ));
        }
    }
}
