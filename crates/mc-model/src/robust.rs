//! Scaling that outliers do not move.

use crate::transform::Transform;
use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// Columns are in different units if the largest is this many times the size of the lower quartile.
const DIFFERENT_UNITS: f64 = 20.0;
/// A column's size is taken from at least about this many entries.
const ENOUGH: usize = 64;

/// Each column's median and its spread about that, if the columns are in different units.
pub(crate) fn robust_transform(observed: &Observed) -> Option<Transform> {
    if !units_differ(observed) {
        return None;
    }
    let columns = observed.transposed();
    let values = |column: usize| &columns.values()[columns.row_range(column)];
    let mut transform = Transform::uniform(observed.shape(), 0.0, 0.0);
    for column in (0..observed.shape().1).filter(|&column| !values(column).is_empty()) {
        let mut centred = values(column).to_vec();
        let median = *centred.select_nth_unstable_by(values(column).len() / 2, f64::total_cmp).1;
        centred.iter_mut().for_each(|value| *value -= median);
        let spread = vector::robust_deviation(&centred);
        transform.column_offsets[column] = median;
        transform.column_scales[column] = if spread > 0.0 { spread } else { vector::rms(&centred) };
    }
    Some(transform)
}

/// A long column is judged by its entries in every second row, or every fourth, and so on.
fn units_differ(observed: &Observed) -> bool {
    let stride = |column| 1 << (observed.column_len(column) / ENOUGH).max(1).ilog2();
    let masks: Vec<usize> = (0..observed.shape().1).map(|column| stride(column) - 1).collect();
    let (in_all, mut samples) = (masks.iter().fold(usize::MAX, |all, mask| all & mask), vec![Vec::new(); masks.len()]);
    // The turns are uneven, so that rows which repeat with a period are not all taken at one phase.
    for (row, turn) in
        (0..observed.shape().0).map(|row| (row, row + row / 7 + row / 61)).filter(|(_, turn)| turn & in_all == 0)
    {
        observed
            .row(row)
            .filter(|&(column, _)| turn & masks[column] == 0)
            .for_each(|(column, value)| samples[column].push(value));
    }
    let mut sizes: Vec<f64> =
        samples.iter().map(|values| vector::robust_deviation(values)).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.last().is_some_and(|&largest| largest > DIFFERENT_UNITS * sizes[(sizes.len() - 1) / 4])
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
