//! Columns that span orders of magnitude, where a few huge rows would decide any squared error.

use super::quantile::quantile;
use mc_linalg::internal::vector;

/// A column spans orders of magnitude if its root mean square is this many times its lower quartile, both of the
/// magnitudes other than zero. That is 3 for a centred Gaussian, and 20 where the logarithm's deviation is 1.4.
const SPANNING: f64 = 20.0;
/// Fewer values span that much by chance.
const FEWEST_VALUES: usize = 6;
/// Values of both signs pass through zero, so this share of the smallest magnitudes is taken for noise.
const NEAR_ZERO: f64 = 0.1;

/// If these values span orders of magnitude, the size under which they count as equal.
pub(super) fn knee_if_spanning(values: &[f64]) -> Option<f64> {
    let mut magnitudes: Vec<f64> = values.iter().map(|value| value.abs()).filter(|&size| size > 0.0).collect();
    if magnitudes.len() < FEWEST_VALUES || vector::rms(&magnitudes) <= SPANNING * quantile(&mut magnitudes, 0.25)? {
        return None;
    }
    let has_both_signs = values.iter().any(|&value| value < 0.0) && values.iter().any(|&value| value > 0.0);
    quantile(&mut magnitudes, if has_both_signs { NEAR_ZERO } else { 0.0 })
}
