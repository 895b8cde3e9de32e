//! Choosing the range that predictions are kept in.

use super::scaling::stats::ColumnStats;
use crate::levels::{Distinct, Levels};
use crate::model::bounds::Bounds;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use mc_linalg::Observed;

/// A further value lies outside the range of n others 2 times in n + 1, which is rare from this many on.
const MANY_VALUES: usize = 30;
/// Fewer values show their scale by repeating: they must be this many for each distinct one.
const REPEATS: usize = 2;
/// Under this many, even repeats are chance.
const FEWEST_VALUES: usize = 5;

/// Ratings stay in their range, values that are never negative stay so, and a constant column stays constant.
pub(super) fn suited_to(
    observed: &Observed,
    stats: &[ColumnStats],
    scaling: Scaling,
    levels: Option<Levels>,
) -> Bounds {
    let (rows, columns) = observed.shape();
    if scaling == Scaling::Raw {
        return Bounds::none(columns);
    }
    let mut bounds = common_to_all(stats, levels);
    for (index, column) in stats.iter().enumerate() {
        if column.count == 0 || !speaks_for_itself(column, rows, scaling) {
            continue;
        }
        if column.least == column.most {
            bounds.lower[index] = column.least;
            bounds.upper[index] = column.most;
        } else if column.least >= 0.0 {
            bounds.lower[index] = bounds.lower[index].max(0.0);
        }
    }
    bounds
}

/// The bounds that all the values show together.
pub(super) fn common_to_all(stats: &[ColumnStats], levels: Option<Levels>) -> Bounds {
    let mut bounds = Bounds::none(stats.len());
    if let Some(Levels { least, most, .. }) = levels {
        bounds.lower.fill(least);
        bounds.upper.fill(most);
    } else if stats.iter().all(|column| column.least >= 0.0) {
        bounds.lower.fill(0.0);
    }
    bounds
}

/// Narrows `bounds` to the range of each column that has even levels of its own, such as 1 and 2 among measurements.
/// `levels` are those of all the values.
pub(super) fn narrow_to_own_levels(
    bounds: &mut Bounds,
    observed: &Observed,
    stats: &[ColumnStats],
    scaling: Scaling,
    levels: Option<Levels>,
) {
    let rows = observed.shape().0;
    let are_ratings = levels.is_some_and(Levels::are_ratings);

    // Only the columns that may be narrowed are followed, and only while their distinct values are few.
    let mut followed: Vec<Option<Distinct>> = Vec::new();
    for (index, column) in stats.iter().enumerate() {
        let is_narrower = bounds.lower[index] < column.least || column.most < bounds.upper[index];
        followed.push(
            (speaks_for_itself(column, rows, scaling) && is_narrower && column.count >= FEWEST_VALUES)
                .then(Distinct::default),
        );
    }
    let mut still_followed = followed.iter().flatten().count();
    for (&column, &value) in observed.columns().iter().zip(observed.values()) {
        if still_followed == 0 {
            return;
        }
        let slot = &mut followed[column as usize];
        if let Some(distinct) = slot {
            distinct.insert(value);
            if distinct.are_too_many() {
                *slot = None;
                still_followed -= 1;
            }
        }
    }

    for (index, (distinct, column)) in followed.iter().zip(stats).enumerate() {
        let Some(distinct) = distinct else { continue };
        // A few ratings of one film repeat by chance, and the others may be anywhere on the common scale.
        let repeats_tell = !are_ratings || is_mostly_known(column, rows);
        let shows_scale = column.count >= MANY_VALUES || (repeats_tell && column.count >= REPEATS * distinct.count());
        if shows_scale && distinct.levels().is_some() {
            bounds.lower[index] = column.least;
            bounds.upper[index] = column.most;
        }
    }
}

/// Whether a column is a table's. A few entries of a sparse one say little about the rest of it.
fn speaks_for_itself(column: &ColumnStats, rows: usize, scaling: Scaling) -> bool {
    scaling == Scaling::Columns || is_mostly_known(column, rows)
}

fn is_mostly_known(column: &ColumnStats, rows: usize) -> bool {
    2 * column.count > rows
}

/// `bounds`, but for those that the user gave. A bound of the user's pushes the opposite one out of its way.
pub(super) fn overridden(mut bounds: Bounds, settings: &Settings) -> Bounds {
    for (lower, upper) in bounds.lower.iter_mut().zip(&mut bounds.upper) {
        if let Some(min) = settings.min {
            *lower = min;
            *upper = upper.max(min);
        }
        if let Some(max) = settings.max {
            *lower = lower.min(max);
            *upper = max;
        }
    }
    bounds
}
