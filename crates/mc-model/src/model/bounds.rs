//! The range that predictions are kept in.

use crate::stored::{Array, NamedArrays, Stored};
use mc_linalg::Result;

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

    /// The lowest and the highest prediction.
    #[inline]
    pub(crate) fn of(&self, column: usize) -> [f64; 2] {
        let column = column.min(self.lower.len() - 1);
        [self.lower[column], self.upper[column]]
    }

    #[inline]
    pub(crate) fn clip(&self, column: usize, score: f64) -> f64 {
        let [lowest, highest] = self.of(column);
        score.max(lowest).min(highest)
    }

    /// Adds columns with the bounds of one that was never seen, until there are this many.
    pub(super) fn grow_to(&mut self, columns: usize) {
        for bounds in [&mut self.lower, &mut self.upper] {
            bounds.resize(columns + 1, bounds[bounds.len() - 1]);
        }
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        vec![("lower", Array::numbers(&self.lower)), ("upper", Array::numbers(&self.upper))]
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, columns: usize) -> Result<Self> {
        let lower = stored.numbers("lower", &[columns + 1], |bound| bound < f64::INFINITY)?;
        let upper = stored.numbers("upper", &[columns + 1], |bound| bound > f64::NEG_INFINITY)?;
        Ok(Self { lower, upper })
    }
}
