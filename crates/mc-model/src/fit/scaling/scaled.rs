//! Choosing a scaling, and applying it.

use super::stats::{ColumnStats, overall_mean};
use super::{biases, columns};
use crate::levels::Levels;
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::internal::Remainder;
use mc_linalg::{Observed, Result};
use std::cell::OnceCell;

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

/// Only biases are learned from the entries themselves, and all else from their `stats`.
pub(crate) fn transform_of(observed: &Observed, stats: &[ColumnStats], scaling: Scaling) -> Transform {
    match scaling {
        Scaling::Raw => Transform::identity(observed.shape()),
        Scaling::Uncentred => Transform { mean: overall_mean(stats), ..Transform::identity(observed.shape()) },
        Scaling::Columns => columns::standardise(observed, stats),
        Scaling::Uniform => columns::centre(observed, stats),
        Scaling::Biases => biases::remove_biases(observed, stats),
    }
}

/// Entries to fit and their transform. They are copied and scaled only for a solver that needs that.
pub(crate) struct TrainingSet {
    /// In the data's own units.
    pub(crate) entries: Remainder,
    pub(crate) transform: Transform,
    scaled: OnceCell<Observed>,
}

impl TrainingSet {
    pub(crate) fn new(entries: Remainder, transform: Transform) -> Self {
        Self { entries, transform, scaled: OnceCell::new() }
    }

    /// As a solver sees them.
    pub(crate) fn scaled(&self) -> Result<&Observed> {
        if let Some(scaled) = self.scaled.get() {
            return Ok(scaled);
        }
        let transform = &self.transform;
        if transform.changes_nothing() && self.entries.held().is_empty() {
            return Ok(self.entries.all());
        }
        let scaled = self.entries.to_observed(|row, column, value| transform.forward(row, column, value))?;
        Ok(self.scaled.get_or_init(|| scaled))
    }
}
