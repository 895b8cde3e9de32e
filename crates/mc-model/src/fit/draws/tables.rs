//! The tables that a caller draws.

use super::members::Members;
use crate::fit::mixture::sheet::Source;
use crate::fit::training::check_rows;
use crate::model::factors::draw::draw as draw_from_factors;
use crate::model::fitted::Model;
use crate::model::kind::{Kind, not_for_lists};
use crate::model::seen::Seen;
use crate::table::Category;
use mc_linalg::internal::{check, ensure_memory};
use mc_linalg::{Block, Error, Observed, Random, Result};

/// Makes plausible versions of the table that a model was fitted to.
///
/// Analyse each, and pool the results by Rubin's rules. A draw picks one of a mixture's members by its weight, learns
/// it again with random weights on the rows (the Bayesian bootstrap), and draws each row's gaps from it together. A
/// covariance is drawn from in the same way, and factors from their posterior.
///
/// ```
/// let observed = mc_eval::Synthetic::new((60, 5), 1).with_density(0.8).with_noise(0.3).generate(1)?.observed;
/// let model = mc_model::Model::fit(&observed)?;
/// let draws = model.draws(&observed, &[], 0)?;
/// let (first, second) = (draws.draw(0)?, draws.draw(1)?);
/// for column in 0..5 {
///     assert_eq!(first.get(7, column) == second.get(7, column), observed.get(7, column).is_some());
/// }
/// # Ok::<(), mc_model::Error>(())
/// ```
pub struct Draws<'a> {
    model: &'a Model,
    source: Source<'a>,
    seed: u64,
    /// It is there unless the draws are from the model's factors.
    members: Option<Members>,
}

/// One plausible table.
#[derive(Debug, Clone)]
pub struct Draw<'a> {
    /// The numbers, and then the level of each category that was drawn.
    cells: Block,
    numbers: usize,
    categories: &'a [Category],
}

impl Model {
    /// Prepares to draw the gaps of the table that this model was fitted to, which must be given again.
    pub fn draws<'a>(&'a self, observed: &'a Observed, categories: &'a [Category], seed: u64) -> Result<Draws<'a>> {
        if self.is_for_lists() {
            return Err(not_for_lists("draws"));
        }
        let is_fitted_table = observed.shape() == self.shape() && Seen::of(observed) == self.seen;
        check::that(
            "the table's shape",
            observed.shape(),
            is_fitted_table,
            "that of the fitted table, with the same gaps",
        )?;
        check_rows(categories, observed)?;
        let (rows, columns) = observed.shape();
        ensure_memory(|| format!("a draw of a {rows} x {columns} table"), 64.0 * rows as f64 * (columns + 8) as f64)?;

        let categories = if self.summary.categories.is_empty() { &[] } else { categories };
        let fitted = self.summary.categories.iter().map(|category| &category.labels[..]);
        let are_same = fitted.eq(categories.iter().map(Category::labels));
        check::that("the number of categories", categories.len(), are_same, "those of the fitted table")?;
        let source = Source { observed, categories };
        Ok(Draws { model: self, source, seed, members: Members::of(self, source)? })
    }
}

impl std::fmt::Debug for Draws<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Draws").field("seed", &self.seed).finish_non_exhaustive()
    }
}

impl<'a> Draws<'a> {
    /// One of the tables. The same seed and `index` always give the same one. It costs about as much as one member's
    /// fit.
    pub fn draw(&self, index: usize) -> Result<Draw<'a>> {
        let random = &mut Random::new(self.seed, &format!("draw {index}"));
        let mut cells = match (&self.members, &self.model.kind) {
            (Some(members), _) => members.draw(self.source.categories, random)?,
            (None, Kind::Factors(factors)) => draw_from_factors(factors, &self.model.seen, random)?,
            (None, Kind::Mixture(_) | Kind::Ranker(_)) => return Err(Error::NoEntries),
        };
        let numbers = self.model.shape().1;
        cells.update_rows(numbers, |row, cells| {
            for (column, cell) in cells[..numbers].iter_mut().enumerate() {
                *cell = self.model.bounds.clip(column, *cell);
            }
            for (column, value) in self.source.observed.row(row) {
                cells[column] = value;
            }
        });
        Ok(Draw { cells, numbers, categories: self.source.categories })
    }
}

impl<'a> Draw<'a> {
    /// The number in one cell, if that is inside the table.
    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        (row < self.cells.rows() && column < self.numbers).then(|| self.cells.row(row)[column])
    }

    /// The label in one cell of a category that the model uses, if that has any labels.
    pub fn label(&self, row: usize, category: usize) -> Option<&'a str> {
        let labels = self.categories.get(category).filter(|_| row < self.cells.rows())?.labels();
        let level = self.cells.row(row)[self.numbers + category];
        (!level.is_nan()).then(|| &*labels[level as usize])
    }
}
