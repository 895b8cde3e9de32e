//! Filling a table's gaps from a model, cell by cell.

use crate::fit::draws::tables::Draw;
use crate::model::deviations::Deviations;
use crate::model::fitted::Model;
use crate::model::label::Label;
use crate::model::new_row::NewRow;
use crate::table::{Category, Grain};
use mc_linalg::{Random, Result};

/// The fills of one table, and how sure they are. Columns and categories are counted as the table has them.
///
/// `None` leaves a gap as it is, since the model had no values in that column.
#[derive(Debug)]
pub struct Filler<'a> {
    model: &'a Model,
    /// Made when they are first asked for.
    deviations: Option<Deviations<'a>>,
    rows: Rows<'a>,
}

#[derive(Debug)]
enum Rows<'a> {
    /// Those that the model was fitted to, with its best fills.
    Fitted,
    /// The same, with one draw's.
    Drawn(Draw<'a>),
    New(Box<NewRows<'a>>),
}

#[derive(Debug)]
struct NewRows<'a> {
    /// The model's column for each of the table's.
    columns: &'a [Option<usize>],
    /// Each row's known values, by the model's columns.
    values: Vec<Vec<(usize, f64)>>,
    /// The table's categories, and the model's place for each.
    categories: &'a [Category],
    places: &'a [Option<usize>],
    /// Cells are asked for row by row, so only the last row is kept.
    last: Option<(usize, NewRow<'a>)>,
    /// It is there if the numbers are drawn. The last row's draw is then kept too.
    seed: Option<u64>,
    last_draw: Option<(usize, Vec<f64>)>,
}

impl<'a> Filler<'a> {
    /// For the table that the model was fitted to.
    pub fn of_fitted_rows(model: &'a Model) -> Self {
        Self { model, deviations: None, rows: Rows::Fitted }
    }

    /// For the same table, with the cells of one of the model's draws for its fills.
    pub fn of_draw(model: &'a Model, draw: Draw<'a>) -> Self {
        Self { model, deviations: None, rows: Rows::Drawn(draw) }
    }

    /// For a table of other rows, with these `(row, column, value)` entries. The model is held fixed. `columns` has
    /// the model's column for each of the table's, if there is one, and `places` the same for the table's `categories`.
    pub fn of_new_rows(
        model: &'a Model,
        columns: &'a [Option<usize>],
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
        categories: &'a [Category],
        places: &'a [Option<usize>],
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
        let rows = NewRows { columns, values, categories, places, last: None, seed: None, last_draw: None };
        Self { model, deviations: None, rows: Rows::New(Box::new(rows)) }
    }

    /// Fills the numbers of new rows with plausible values, and not with the best.
    pub fn drawing_new_rows(mut self, seed: u64) -> Self {
        if let Rows::New(rows) = &mut self.rows {
            rows.seed = Some(seed);
        }
        self
    }

    /// Whether the gaps in this column of the table get fills.
    pub fn fills_column(&self, column: usize) -> bool {
        self.model_column(column).is_some()
    }

    /// Whether the gaps in this category of the table get labels.
    pub fn fills_category(&self, category: usize) -> bool {
        self.model_category(category).is_some()
    }

    /// The fill of one cell.
    pub fn fill(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(column) = self.model_column(column) else { return Ok(None) };
        Ok(match &mut self.rows {
            Rows::Fitted => Some(self.model.predict(row, column)),
            Rows::Drawn(draw) => draw.get(row, column),
            Rows::New(rows) => Some(match rows.seed {
                None => rows.placed(self.model, row)?.predict(column),
                Some(seed) => {
                    let deviations = self.deviations.get_or_insert_with(|| self.model.deviations());
                    rows.drawn(self.model, deviations, row, seed)?[column]
                }
            }),
        })
    }

    /// A fill of this column, moved to the nearest value of `grain` that lies within the model's bounds.
    pub fn rounded(&self, column: usize, fill: f64, grain: &Grain) -> f64 {
        let Some(column) = self.model_column(column) else { return fill };
        let [lowest, highest] = [f64::NEG_INFINITY, f64::INFINITY].map(|end| self.model.bounds.clip(column, end));
        grain.nearest(fill, &(lowest..=highest))
    }

    /// The standard deviation of the best fill's error.
    pub fn deviation(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(column) = self.model_column(column) else { return Ok(None) };
        let deviations = self.deviations.get_or_insert_with(|| self.model.deviations());
        Ok(Some(match &mut self.rows {
            Rows::Fitted | Rows::Drawn(_) => deviations.get(row, column)?,
            Rows::New(rows) => rows.placed(self.model, row)?.deviation(deviations, column)?,
        }))
    }

    /// The fill of one cell of a category.
    pub fn label(&mut self, row: usize, category: usize) -> Result<Option<&'a str>> {
        match &self.rows {
            Rows::Drawn(draw) => Ok(draw.label(row, category)),
            Rows::Fitted | Rows::New(_) => Ok(self.likeliest(row, category)?.map(|label| label.text)),
        }
    }

    /// The chance that the likeliest label of that cell is wrong.
    pub fn chance_wrong(&mut self, row: usize, category: usize) -> Result<Option<f64>> {
        Ok(self.likeliest(row, category)?.map(|label| label.chance_wrong))
    }

    fn likeliest(&mut self, row: usize, category: usize) -> Result<Option<Label<'a>>> {
        let Some(category) = self.model_category(category) else { return Ok(None) };
        Ok(match &mut self.rows {
            Rows::Fitted | Rows::Drawn(_) => self.model.label(row, category),
            Rows::New(rows) => rows.placed(self.model, row)?.label(category),
        })
    }

    fn model_column(&self, column: usize) -> Option<usize> {
        let column = match &self.rows {
            Rows::Fitted | Rows::Drawn(_) => column,
            Rows::New(rows) => (*rows.columns.get(column)?)?,
        };
        self.model.knows_column(column).then_some(column)
    }

    fn model_category(&self, category: usize) -> Option<usize> {
        let category = match &self.rows {
            Rows::Fitted | Rows::Drawn(_) => category,
            Rows::New(rows) => (*rows.places.get(category)?)?,
        };
        (category < self.model.summary().categories.len()).then_some(category)
    }
}

impl<'a> NewRows<'a> {
    fn drawn(&mut self, model: &'a Model, deviations: &Deviations<'_>, row: usize, seed: u64) -> Result<&[f64]> {
        let drawn = match self.last_draw.take() {
            Some((last, drawn)) if last == row => drawn,
            _ => self.placed(model, row)?.draw(deviations, &mut Random::new(seed, &format!("new row {row}")))?,
        };
        Ok(&self.last_draw.insert((row, drawn)).1)
    }

    fn placed(&mut self, model: &'a Model, row: usize) -> Result<&NewRow<'a>> {
        let placed = match self.last.take() {
            Some((last, placed)) if last == row => placed,
            _ => {
                let values = self.values.get(row).into_iter().flatten().copied();
                let label = |(category, place): (&'a Category, &Option<usize>)| place.zip(category.get(row));
                model.new_row_with_labels(values, self.categories.iter().zip(self.places).filter_map(label))?
            }
        };
        Ok(&self.last.insert((row, placed)).1)
    }
}
