//! One of some values, by its rank.

/// The value that has this `share` of the others under it, if there are any. They are reordered.
pub(super) fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let place = ((share * values.len() as f64) as usize).min(last);
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}
