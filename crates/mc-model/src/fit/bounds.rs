//! Choosing the range that predictions are kept in.

use super::scaling::stats::ColumnStats;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use mc_linalg::Observed;

/// Ratings stay in their range, values that are never negative stay so, and a constant column stays constant.
pub(super) fn suited_to(
    observed: &Observed,
    stats: &[ColumnStats],
    scaling: Scaling,
    levels: Option<Levels>,
) -> Bounds {
    let (rows, columns) = observed.shape();
    let mut bounds = Bounds::none(columns);
    if scaling == Scaling::Raw {
        return bounds;
    }

    if let Some(Levels { least, most, .. }) = levels {
        bounds.lower.fill(least);
        bounds.upper.fill(most);
    } else if stats.iter().all(|column| column.least >= 0.0) {
        bounds.lower.fill(0.0);
    }
    for (index, column) in stats.iter().enumerate() {
        // A few entries of a sparse column say little about the rest of it.
        let is_mostly_known = 2 * column.count > rows;
        if column.count == 0 || !(scaling == Scaling::Columns || is_mostly_known) {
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
