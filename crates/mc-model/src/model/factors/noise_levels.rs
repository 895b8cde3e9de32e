//! How many times the usual noise each row has, and each column.

use crate::stored::{Array, NOISE_LEVELS, NamedArrays, Stored};
use mc_linalg::Result;

/// The levels of one side. A line that it lacks has the usual noise, so a model without levels has none here.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Levels(pub(crate) Vec<f64>);

impl Levels {
    pub(super) fn of(&self, line: usize) -> f64 {
        self.0.get(line).copied().unwrap_or(1.0)
    }
}

/// The noise in a cell is multiplied by the levels of its row and of its column.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct NoiseLevels {
    pub(crate) rows: Levels,
    pub(crate) columns: Levels,
}

impl NoiseLevels {
    pub(super) fn are_given(&self) -> bool {
        !self.rows.0.is_empty()
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        let arrays = NOISE_LEVELS.into_iter().zip([&self.rows, &self.columns]);
        arrays.filter(|_| self.are_given()).map(|(name, levels)| (name, Array::numbers(&levels.0))).collect()
    }

    pub(super) fn from_stored(stored: &mut Stored<'_>, (rows, columns): (usize, usize)) -> Result<Self> {
        if !NOISE_LEVELS.iter().any(|name| stored.has(name)) {
            return Ok(Self::default());
        }
        let mut read =
            |name, count: usize| stored.numbers(name, &[count], |level| level.is_normal() && level > 0.0).map(Levels);
        Ok(Self { rows: read(NOISE_LEVELS[0], rows)?, columns: read(NOISE_LEVELS[1], columns)? })
    }

    /// Gives the usual noise to the rows and columns that a model of this shape has gained.
    pub(super) fn grow_to(&mut self, (rows, columns): (usize, usize)) {
        if self.are_given() {
            self.rows.0.resize(rows, 1.0);
            self.columns.0.resize(columns, 1.0);
        }
    }
}
