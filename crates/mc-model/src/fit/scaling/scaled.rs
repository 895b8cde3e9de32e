//! Choosing a scaling, and applying it.

use super::stats::ColumnStats;
use super::{biases, columns};
use crate::levels::Levels;
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::{Observed, Result};

/// A matrix with this share of its cells is a table, whose columns can each be measured.
pub(crate) const TABLE_DENSITY: f64 = 0.1;
/// Fewer entries than this say too little about the spread of a sparse column to compare it with another's.
const FEWEST_TO_MEASURE: usize = 8;
/// Spreads that are this factor apart are in different units: chance does not do that, even to a few entries.
const DIFFERENT_UNITS: f64 = 300.0;

pub(crate) fn suitable_scaling(observed: &Observed, stats: &[ColumnStats], levels: Option<Levels>) -> Scaling {
    if levels.is_some_and(Levels::are_ratings) {
        return Scaling::Biases;
    }
    if observed.density() >= TABLE_DENSITY {
        return Scaling::Columns;
    }
    // Sparse columns are measured too roughly to scale by, unless they plainly differ in their units.
    let mut least = f64::INFINITY;
    let mut most: f64 = 0.0;
    for column in stats {
        if column.count >= FEWEST_TO_MEASURE && column.deviation > 0.0 {
            least = least.min(column.deviation);
            most = most.max(column.deviation);
        }
    }
    if most > DIFFERENT_UNITS * least { Scaling::Columns } else { Scaling::Biases }
}

/// Entries as a solver sees them, with the way back.
pub(crate) struct Scaled {
    pub(crate) transform: Transform,
    pub(crate) entries: Observed,
}

impl Scaled {
    pub(crate) fn new(observed: &Observed, stats: &[ColumnStats], scaling: Scaling) -> Result<Self> {
        let transform = match scaling {
            Scaling::Raw => {
                return Ok(Self { transform: Transform::identity(observed.shape()), entries: observed.clone() });
            }
            Scaling::Columns => columns::standardise(observed, stats),
            Scaling::Uniform => columns::centre(observed, stats),
            Scaling::Biases => biases::remove_biases(observed, stats),
        };
        let entries = transform.apply(observed)?;
        Ok(Self { transform, entries })
    }
}
