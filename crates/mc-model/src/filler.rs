//! Filling a table's gaps from a model, cell by cell.

use crate::model::deviations::Deviations;
use crate::model::fitted::Model;
use crate::model::new_row::NewRow;
use mc_linalg::Result;

/// The fills of one table, and their standard deviations.
///
/// `None` leaves a gap as it is, since the model had no values in that column.
#[derive(Debug)]
pub struct Filler<'a> {
    model: &'a Model,
    /// Made when they are first asked for.
    deviations: Option<Deviations<'a>>,
    /// `None` for the table that the model was fitted to.
    new_rows: Option<NewRows<'a>>,
}

#[derive(Debug)]
struct NewRows<'a> {
    /// The model's column for each of the table's.
    columns: &'a [Option<usize>],
    /// Each row's known values, by the model's columns.
    values: Vec<Vec<(usize, f64)>>,
    /// Cells are asked for row by row, so only the last row is kept.
    last: Option<(usize, NewRow<'a>)>,
}

impl<'a> Filler<'a> {
    /// For the table that the model was fitted to.
    pub fn of_fitted_rows(model: &'a Model) -> Self {
        Self { model, deviations: None, new_rows: None }
    }

    /// For a table of other rows, with these `(row, column, value)` entries. The model is held fixed. `columns` has
    /// the model's column for each of the table's, if there is one.
    pub fn of_new_rows(
        model: &'a Model,
        columns: &'a [Option<usize>],
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let mut values: Vec<Vec<(usize, f64)>> = Vec::new();
        for (row, column, value) in entries {
            if values.len() <= row {
                values.resize(row + 1, Vec::new());
            }
            if let Some(&Some(column)) = columns.get(column) {
                values[row].push((column, value));
            }
        }
        Self { model, deviations: None, new_rows: Some(NewRows { columns, values, last: None }) }
    }

    /// Whether the gaps in this column of the table get fills.
    pub fn fills_column(&self, column: usize) -> bool {
        self.model_column(column).is_some()
    }

    /// The fill of one cell.
    pub fn fill(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(column) = self.model_column(column) else { return Ok(None) };
        Ok(Some(match &mut self.new_rows {
            None => self.model.predict(row, column),
            Some(rows) => rows.placed(self.model, row)?.predict(column),
        }))
    }

    /// The standard deviation of that fill's error.
    pub fn deviation(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(column) = self.model_column(column) else { return Ok(None) };
        let deviations = self.deviations.get_or_insert_with(|| self.model.deviations());
        Ok(Some(match &mut self.new_rows {
            None => deviations.get(row, column)?,
            Some(rows) => rows.placed(self.model, row)?.deviation(deviations, column)?,
        }))
    }

    fn model_column(&self, column: usize) -> Option<usize> {
        let column = match &self.new_rows {
            None => column,
            Some(rows) => (*rows.columns.get(column)?)?,
        };
        self.model.knows_column(column).then_some(column)
    }
}

impl<'a> NewRows<'a> {
    fn placed(&mut self, model: &'a Model, row: usize) -> Result<&NewRow<'a>> {
        let placed = match self.last.take() {
            Some((last, placed)) if last == row => placed,
            _ => model.new_row(self.values.get(row).into_iter().flatten().copied())?,
        };
        Ok(&self.last.insert((row, placed)).1)
    }
}
