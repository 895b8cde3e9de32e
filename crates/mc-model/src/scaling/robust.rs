//! Scaling that outliers do not move.

use super::Transform;
use mc_linalg::{Observed, vector};

/// Columns are in different units if the largest is this many times the size of the lower quartile.
const DIFFERENT_UNITS: f64 = 20.0;

/// Each column's median and its spread about that, if the columns are in different units.
pub(crate) fn robust_transform(observed: &Observed) -> Option<Transform> {
    let columns = observed.transposed();
    let values = |column: usize| &columns.values()[columns.row_range(column)];
    let sizes = (0..observed.shape().1).map(|column| vector::robust_deviation(values(column)));
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    if *sizes.last()? <= DIFFERENT_UNITS * sizes[(sizes.len() - 1) / 4] {
        return None;
    }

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
