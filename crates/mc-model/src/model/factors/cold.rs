//! What a model of factors remembers of the rows and columns that features placed.
//!
//! Their coordinates lie among the others', so a prediction needs nothing from here. A deviation does.

use crate::stored::{Array, NamedArrays, Stored};
use mc_linalg::{Block, Result};

/// The names of one side's arrays in a model file.
struct Names {
    doubts: &'static str,
    covariance: &'static str,
    learned_from: &'static str,
    explained: &'static str,
}

const ROWS: Names = Names {
    doubts: "cold.row_doubts",
    covariance: "cold.row_covariance",
    learned_from: "cold.rows_learned_from",
    explained: "cold.rows_explained",
};
const COLUMNS: Names = Names {
    doubts: "cold.column_doubts",
    covariance: "cold.column_covariance",
    learned_from: "cold.columns_learned_from",
    explained: "cold.columns_explained",
};

/// What features gave each side, if it had any.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Cold {
    pub(crate) rows: Option<ColdSide>,
    pub(crate) columns: Option<ColdSide>,
}

/// What features gave the rows, or the columns.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ColdSide {
    /// For each id, what the covariance is multiplied by. It is 0 for one that was not placed by its features.
    pub(super) doubts: Vec<f64>,
    /// The covariance of the error in a placed id's coordinates.
    pub(super) covariance: Block,
    pub(crate) learned_from: usize,
    pub(crate) explained: f64,
}

impl Cold {
    /// The covariance of a row's coordinates, if its features placed it.
    pub(super) fn of_row(&self, row: usize) -> Option<Block> {
        self.rows.as_ref()?.covariance_of(row)
    }

    /// The same for a column.
    pub(super) fn of_column(&self, column: usize) -> Option<Block> {
        self.columns.as_ref()?.covariance_of(column)
    }

    pub(super) fn to_arrays(&self) -> NamedArrays<'_> {
        let mut arrays = Vec::new();
        for (side, names) in [(&self.rows, ROWS), (&self.columns, COLUMNS)] {
            if let Some(side) = side {
                arrays.push((names.doubts, Array::numbers(&side.doubts)));
                arrays.push((names.covariance, Array::block(&side.covariance)));
                arrays.push((names.learned_from, Array::counts(&[side.learned_from])));
                arrays.push((names.explained, Array::number(side.explained)));
            }
        }
        arrays
    }

    /// `size` is the number of coordinates.
    pub(super) fn from_stored(stored: &mut Stored<'_>, (rows, columns): (usize, usize), size: usize) -> Result<Self> {
        Ok(Self {
            rows: ColdSide::from_stored(stored, &ROWS, rows, size)?,
            columns: ColdSide::from_stored(stored, &COLUMNS, columns, size)?,
        })
    }
}

impl ColdSide {
    /// Whether this id's coordinates come from its features.
    pub(crate) fn has_placed(&self, id: usize) -> bool {
        self.doubts.get(id).is_some_and(|&doubt| doubt > 0.0)
    }

    /// The number of such ids.
    pub(crate) fn placed(&self) -> usize {
        (0..self.doubts.len()).filter(|&id| self.has_placed(id)).count()
    }

    fn covariance_of(&self, id: usize) -> Option<Block> {
        self.has_placed(id).then(|| self.covariance.clone().scaled(&vec![self.doubts[id]; self.covariance.width()]))
    }

    fn from_stored(stored: &mut Stored<'_>, names: &Names, ids: usize, size: usize) -> Result<Option<Self>> {
        if ![names.doubts, names.covariance, names.learned_from, names.explained].iter().any(|name| stored.has(name)) {
            return Ok(None);
        }
        Ok(Some(Self {
            doubts: stored.numbers(names.doubts, &[ids], |doubt| doubt.is_finite() && doubt >= 0.0)?,
            covariance: stored.block(names.covariance, size, size)?,
            learned_from: stored.offsets(names.learned_from, 1)?[0] as usize,
            explained: stored.numbers(names.explained, &[1], |share| (0.0..=1.0).contains(&share))?[0],
        }))
    }
}
