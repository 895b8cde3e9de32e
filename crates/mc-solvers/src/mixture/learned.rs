//! A mixture that has been learned, and what it makes of any rows.

use super::filler::RowFiller;
use super::table::Standard;
use crate::Conditional;
use mc_linalg::internal::{Components, check, ensure_memory};
use mc_linalg::{Block, Observed, Result};
use rayon::prelude::*;

/// The rows that one task fills.
const TASK_ROWS: usize = 512;

/// A mixture over the columns of a table. It holds none of the table's rows.
#[derive(Debug, Clone)]
pub struct GaussianMixture {
    standard: Standard,
    components: Components,
    sizes: Vec<f64>,
}

impl GaussianMixture {
    pub(super) fn new(standard: Standard, components: Components, sizes: Vec<f64>) -> Self {
        Self { standard, components, sizes }
    }

    /// How many rows each component was learned from. Rows are shared, so these need not be whole.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The mean and the deviation of each gap in `rows`, which may be other rows than it was learned from.
    pub fn condition(&self, rows: &Observed) -> Result<Conditional> {
        let (count, columns) = rows.shape();
        check::equal("the number of columns", columns, self.standard.columns())?;
        ensure_memory(
            || format!("the fills of a {count} x {columns} table"),
            32.0 * count as f64 * (columns as f64 + 8.0),
        )?;
        let (means, variances) = self.standard_moments(rows);
        let mut means = self.standard.restored(means, self.standard.unit);
        for (row, column, value) in rows.iter() {
            means.row_mut(row)[column] = value;
        }
        Ok(Conditional { means, deviations: self.standard.deviations(variances) })
    }

    /// The standardised means and variances of rows that are in the caller's units.
    pub(super) fn standard_moments(&self, rows: &Observed) -> (Block, Block) {
        let (count, columns) = rows.shape();
        let task = |task: usize| {
            let chosen: Vec<usize> = (task * TASK_ROWS..count.min((task + 1) * TASK_ROWS)).collect();
            let table = self.standard.table(rows, &chosen, self.standard.unit);
            let mut filler = RowFiller::default();
            let mut moments = [Vec::new(), Vec::new()];
            for row in 0..chosen.len() {
                filler.fill(&self.components, table.row(row));
                moments[0].extend(&filler.means);
                moments[1].extend(&filler.variances);
            }
            moments
        };
        let parts: Vec<[Vec<f64>; 2]> = (0..count.div_ceil(TASK_ROWS)).into_par_iter().map(task).collect();
        let gathered = |moment: usize| {
            Block::from_fn(count, columns, |row, column| {
                parts[row / TASK_ROWS][moment][row % TASK_ROWS * columns + column]
            })
        };
        (gathered(0), gathered(1))
    }
}
