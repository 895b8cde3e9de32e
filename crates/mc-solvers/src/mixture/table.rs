//! A table in units of each column's own spread.

use mc_linalg::internal::vector;
use mc_linalg::{Block, LowRank, Observed};

/// A value is taken to lie no more than this many spreads from its column's mean, which keeps squares finite in single
/// precision. Only a new row can.
pub const FARTHEST: f64 = 1e6;

/// Each column's mean and spread.
#[derive(Debug, Clone)]
pub(super) struct Standard {
    centres: Vec<f64>,
    spreads: Vec<f64>,
    /// The caller's numbers are this many times the centres and spreads.
    pub(super) unit: f64,
}

impl Standard {
    pub(super) fn of(entries: &Observed, unit: f64) -> Self {
        let (centres, spreads) = crate::parts::column_moments(entries);
        Self { centres, spreads, unit }
    }

    pub(super) fn columns(&self) -> usize {
        self.centres.len()
    }

    fn standardised(&self, column: usize, value: f64) -> f64 {
        if self.spreads[column] == 0.0 {
            return 0.0;
        }
        ((value - self.centres[column]) / self.spreads[column]).clamp(-FARTHEST, FARTHEST)
    }

    /// These rows of entries that are `unit` times the solver's, with NaN in the gaps.
    pub(super) fn table(&self, entries: &Observed, rows: &[usize], unit: f64) -> Block {
        let mut cells = Block::from_fn(rows.len(), self.columns(), |_, _| f64::NAN);
        for (place, &row) in rows.iter().enumerate() {
            for (column, value) in entries.row(row) {
                cells.row_mut(place)[column] = self.standardised(column, value / unit);
            }
        }
        cells
    }

    /// The table of these rows, with its gaps taken from `start`.
    pub(super) fn filled_from(&self, table: &Block, rows: &[usize], start: &LowRank) -> Block {
        Block::from_fn(table.rows(), table.width(), |place, column| match table.row(place)[column] {
            cell if cell.is_nan() => self.standardised(column, start.get(rows[place], column)),
            cell => cell,
        })
    }

    /// Standardised values as they were, times `unit`.
    pub(super) fn restored(&self, mut values: Block, unit: f64) -> Block {
        values.update_rows(self.columns(), |_, row| {
            for (column, value) in row.iter_mut().enumerate() {
                *value = (self.centres[column] + self.spreads[column] * *value) * unit;
            }
        });
        values
    }

    /// Standardised variances as deviations in the caller's units.
    pub(super) fn deviations(&self, mut variances: Block) -> Block {
        variances.update_rows(self.columns(), |_, row| row.iter_mut().for_each(|value| *value = value.sqrt()));
        variances.scaled(&vector::map(&self.spreads, |spread| spread * self.unit))
    }
}
