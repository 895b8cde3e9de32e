//! Writing a table back with what a model says of its cells.

use crate::dataset::{Dataset, Replaced, mirrored};
use crate::error::{Error, Result};
use crate::grid::{Numbers, Replace};
use crate::output::Output;
use crate::query::NewRows;
use crate::records::Value;
use crate::saved::LabelledModel;
use mc_model::filler::Filler;
use mc_model::table::Grain;
use mc_model::{Draw, Model, Observed, Parts};

/// The levels or the decimals of each column of a table.
#[derive(Debug, Clone)]
pub struct Grains(Vec<Grain>);

impl Grains {
    /// Those of the table that the model was fitted to.
    pub fn of_fitted_rows(data: &Dataset, labelled: &LabelledModel) -> Self {
        let remembered = &labelled.origin.grains;
        Self(if remembered.is_empty() { data.grains() } else { remembered.clone() })
    }

    /// Those that the model remembers for the columns of new rows, or else those that the rows show.
    pub fn of_new_rows(rows: &NewRows, labelled: &LabelledModel) -> Self {
        let remembered = &labelled.origin.grains;
        if remembered.is_empty() {
            return Self(rows.data().grains());
        }
        let grain = |column: &Option<usize>| column.and_then(|column| remembered.get(column).cloned());
        Self(rows.columns().iter().map(|column| grain(column).unwrap_or(Grain::Any)).collect())
    }

    /// Whether a column has levels or whole numbers.
    pub(super) fn is_coarse(&self, column: usize) -> bool {
        self.0[column].is_coarse()
    }
}

/// What the user has asked of the fills.
#[derive(Debug, Clone, Copy)]
pub struct FillOptions<'a> {
    /// What the numbers are rounded to, if anything.
    pub rounding: Option<&'a Grains>,
    /// Whether the categories are filled too.
    pub fills_text: bool,
}

/// A table, and the model that fills it.
#[derive(Debug)]
pub struct Filling<'a> {
    pub(super) data: &'a Dataset,
    pub(super) filler: Filler<'a>,
    pub(super) options: FillOptions<'a>,
    is_drawn: bool,
}

impl<'a> Filling<'a> {
    /// For the table that the model was fitted to.
    pub fn of_fitted_rows(data: &'a Dataset, model: &'a Model, options: FillOptions<'a>) -> Self {
        Self { data, filler: Filler::of_fitted_rows(model), options, is_drawn: false }
    }

    /// For the same table, with one of the model's draws for its fills.
    pub fn of_draw(data: &'a Dataset, model: &'a Model, draw: Draw<'a>, options: FillOptions<'a>) -> Self {
        Self { data, filler: Filler::of_draw(model, draw), options, is_drawn: true }
    }

    /// For rows that the model has not seen. It is held fixed.
    pub fn of_new_rows(rows: &'a NewRows, model: &'a Model, options: FillOptions<'a>) -> Self {
        let data = rows.data();
        let filler = Filler::of_new_rows(model, rows.columns(), data.entries(), data.categories(), rows.categories());
        Self { data, filler, options, is_drawn: false }
    }

    /// Makes the numbers of new rows plausible ones, and not the best. Each row's depend on its place and the seed.
    pub fn drawn(self, seed: u64) -> Self {
        Self { filler: self.filler.drawing_new_rows(seed), ..self }
    }

    /// The fills of data in memory.
    pub fn fills(&mut self) -> Result<Replaced> {
        self.data.replaced(&mut Fills(self))
    }

    /// Their [deviations](Self::write_deviations).
    pub fn deviations(&mut self) -> Result<Replaced> {
        self.data.replaced(&mut Deviations(self))
    }

    /// Writes the table with its gaps filled.
    pub fn write_fills(&mut self, output: &mut Output) -> Result<()> {
        self.data.write(output, &mut Fills(self))
    }

    /// Writes the table with each fill's standard deviation in its gap, and 0 in the other cells. A label that is
    /// filled has the chance that it is wrong.
    pub fn write_deviations(&mut self, output: &mut Output) -> Result<()> {
        self.data.write(output, &mut Deviations(self))
    }

    /// A warning, if some columns get no fills.
    pub fn unfilled_columns(&self) -> Option<String> {
        let columns = self.data.columns();
        let unfilled: Vec<usize> = (0..columns.len()).filter(|&column| !self.filler.fills_column(column)).collect();
        let names = columns.list(&unfilled);
        (!unfilled.is_empty())
            .then(|| format!("columns that the model has no values for, which are left as they are: {names}"))
    }

    /// What is written in a gap of the matrix.
    fn fill(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        let data = self.data;
        if let Some(sign) = data.mirror().filter(|_| row > column) {
            // The two halves must stay each other's images, though their columns are rounded differently.
            return Ok(self.fill(column, row)?.map(|image| sign * image));
        }
        // The mean of a drawn cell and its image would vary too little, so one half's draw stands for both.
        let is_one_sided = self.is_drawn && data.mirror().is_some();
        let fill = data.shared_fill((row, column), |row, column| {
            if is_one_sided && row > column { Ok(None) } else { in_file(data, self.filler.fill(row, column)) }
        })?;
        Ok(match (fill, self.options.rounding) {
            (Some(fill), Some(grains)) if !self.is_known_to_be_zero(row, column) => {
                Some(self.filler.rounded(column, fill, &grains.0[column]))
            }
            _ => fill,
        })
    }

    fn deviation(&mut self, row: usize, column: usize) -> Result<Option<f64>> {
        if self.is_known_to_be_zero(row, column) {
            return Ok(Some(0.0));
        }
        let data = self.data;
        let mut deviation = |row, column| in_file(data, self.filler.deviation(row, column));
        match data.mirror() {
            Some(_) => Ok(mirrored(deviation(row, column)?, deviation(column, row)?, 1.0)),
            None => deviation(row, column),
        }
    }

    /// Whether a cell is on the diagonal of a skew-symmetric matrix.
    fn is_known_to_be_zero(&self, row: usize, column: usize) -> bool {
        row == column && self.data.mirror().is_some_and(|sign| sign < 0.0)
    }

    fn fills_category(&self, category: usize) -> bool {
        self.options.fills_text && self.filler.fills_category(category)
    }
}

/// A model's failure, as a fault in this file.
fn in_file<T>(data: &Dataset, result: mc_model::Result<T>) -> Result<T> {
    result.map_err(|error| Error::new(data.name(), error))
}

/// The cells of a filled table.
struct Fills<'a, 'b>(&'b mut Filling<'a>);

impl Replace for Fills<'_, '_> {
    fn number(&mut self, row: usize, column: usize, is_gap: bool) -> Result<Option<f64>> {
        if is_gap { self.0.fill(row, column) } else { Ok(None) }
    }

    fn label(&mut self, row: usize, category: usize, is_gap: bool) -> Result<Option<Value>> {
        if !is_gap || !self.0.fills_category(category) {
            return Ok(None);
        }
        let label = in_file(self.0.data, self.0.filler.label(row, category))?;
        Ok(label.map(|label| Value::Text(label.to_owned())))
    }
}

/// The cells of the table that says how sure those are.
struct Deviations<'a, 'b>(&'b mut Filling<'a>);

impl Replace for Deviations<'_, '_> {
    fn number(&mut self, row: usize, column: usize, is_gap: bool) -> Result<Option<f64>> {
        if is_gap { self.0.deviation(row, column) } else { Ok(Some(0.0)) }
    }

    fn label(&mut self, row: usize, category: usize, is_gap: bool) -> Result<Option<Value>> {
        if !self.0.fills_category(category) {
            return Ok(None);
        }
        let chance = if is_gap { in_file(self.0.data, self.0.filler.chance_wrong(row, category))? } else { Some(0.0) };
        Ok(chance.map(Value::Number))
    }
}

/// One of the two parts that robust PCA finds.
#[derive(Debug, Clone, Copy)]
pub enum Part {
    /// The pattern.
    LowRank,
    /// The outliers, with 0 wherever there is none.
    Sparse,
}

impl Part {
    /// Writes the table with this part of `observed` in every cell. A column without values stays empty.
    pub fn write(self, data: &Dataset, observed: &Observed, parts: &Parts, output: &mut Output) -> Result<()> {
        data.write(output, &mut self.cells(observed, parts))
    }

    /// The same for data in memory.
    pub fn of(self, data: &Dataset, observed: &Observed, parts: &Parts) -> Result<Replaced> {
        data.replaced(&mut self.cells(observed, parts))
    }

    fn cells(self, observed: &Observed, parts: &Parts) -> impl Replace {
        Numbers(move |row, column, _| match self {
            _ if observed.column_len(column) == 0 => None,
            Self::LowRank => parts.low_rank(row, column).ok(),
            Self::Sparse => Some(parts.sparse.get(row, column).unwrap_or(0.0)),
        })
    }
}
