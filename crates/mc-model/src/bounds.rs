//! The range that predictions are kept in.

use crate::scaling::{ColumnStats, Levels};
use crate::{Scaling, Settings};
use mc_linalg::Observed;

/// The lowest and highest prediction for each column, and last for a column that was never seen.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
}

impl Bounds {
    pub(crate) fn none(columns: usize) -> Self {
        Self { lower: vec![f64::NEG_INFINITY; columns + 1], upper: vec![f64::INFINITY; columns + 1] }
    }

    /// Ratings stay in their range, values that are never negative stay so, and a constant column stays constant.
    pub(crate) fn suited_to(
        observed: &Observed,
        stats: &[ColumnStats],
        scaling: Scaling,
        levels: Option<Levels>,
    ) -> Self {
        let (rows, columns) = observed.shape();
        let mut bounds = Self::none(columns);
        if scaling == Scaling::Raw {
            return bounds;
        }

        if let Some(Levels { least, most, .. }) = levels {
            bounds.lower.fill(least);
            bounds.upper.fill(most);
        } else if stats.iter().all(|column| column.least >= 0.0) {
            bounds.lower.fill(0.0);
        }
        // A few entries of a sparse column say little about the rest of it.
        let known = |column: &ColumnStats| column.count > 0 && (scaling == Scaling::Columns || 2 * column.count > rows);
        for (index, column) in stats.iter().enumerate().filter(|(_, column)| known(column)) {
            if column.least == column.most {
                (bounds.lower[index], bounds.upper[index]) = (column.least, column.most);
            } else if column.least >= 0.0 {
                bounds.lower[index] = bounds.lower[index].max(0.0);
            }
        }
        bounds
    }

    /// These bounds, but for those that the user gave.
    pub(crate) fn overridden(mut self, settings: &Settings) -> Self {
        for (lower, upper) in self.lower.iter_mut().zip(&mut self.upper) {
            if let Some(min) = settings.min {
                (*lower, *upper) = (min, upper.max(min));
            }
            if let Some(max) = settings.max {
                (*lower, *upper) = (lower.min(max), max);
            }
        }
        self
    }

    #[inline]
    pub(crate) fn clip(&self, column: usize, score: f64) -> f64 {
        let column = column.min(self.lower.len() - 1);
        score.max(self.lower[column]).min(self.upper[column])
    }
}
