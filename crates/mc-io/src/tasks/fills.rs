//! Writing a table back with what a model says of its cells.

use crate::dataset::{Dataset, is_spelled_as_code, mirrored};
use crate::error::{Error, Result, quoted};
use crate::output::Output;
use crate::query::NewRows;
use mc_model::filler::Filler;
use mc_model::{Model, Observed, Parts};

/// A value this many standard deviations from its column's mean is unlike any that the model was fitted to.
const FAR_DEVIATIONS: f64 = 6.0;

/// A table, and the model that fills it.
#[derive(Debug)]
pub struct Filling<'a> {
    data: &'a Dataset,
    filler: Filler<'a>,
}

impl<'a> Filling<'a> {
    /// For the table that the model was fitted to.
    pub fn of_fitted_rows(data: &'a Dataset, model: &'a Model) -> Self {
        Self { data, filler: Filler::of_fitted_rows(model) }
    }

    /// For rows that the model has not seen. It is held fixed.
    pub fn of_new_rows(rows: &'a NewRows, model: &'a Model) -> Self {
        Self { data: rows.data(), filler: Filler::of_new_rows(model, rows.columns(), rows.data().entries()) }
    }

    /// Writes the table with its gaps filled.
    pub fn write_fills(&mut self, output: &mut Output) -> Result<()> {
        let data = self.data;
        data.write_gaps(output, |row, column| {
            self.filler.fill(row, column).map_err(|error| Error::new(data.name(), error))
        })
    }

    /// Writes the table with each fill's standard deviation in its gap, and 0 in the other cells.
    pub fn write_deviations(&mut self, output: &mut Output) -> Result<()> {
        let data = self.data;
        let mut deviation =
            |row, column| self.filler.deviation(row, column).map_err(|error| Error::new(data.name(), error));
        data.write(output, &mut |row, column, is_gap| match data.mirror() {
            _ if !is_gap => Ok(Some(0.0)),
            // The diagonal of a skew-symmetric matrix is known to be 0.
            Some(sign) if sign < 0.0 && row == column => Ok(Some(0.0)),
            Some(_) => Ok(mirrored(deviation(row, column)?, deviation(column, row)?, 1.0)),
            None => deviation(row, column),
        })
    }

    /// A warning, if some columns get no fills.
    pub fn unfilled_columns(&self) -> Option<String> {
        let columns = self.data.columns();
        let unfilled: Vec<usize> = (0..columns.len()).filter(|&column| !self.filler.fills_column(column)).collect();
        let names = columns.list(&unfilled);
        (!unfilled.is_empty())
            .then(|| format!("columns that the model has no values for, which are left as they are: {names}"))
    }
}

/// A warning, if a new row has a number that looks like a code for a gap, far from what the model saw in its column.
/// A few rows cannot show that by themselves.
pub fn code_among_new_rows(rows: &NewRows, model: &Model) -> Option<String> {
    let data = rows.data();
    if data.warnings().iter().any(|warning| warning.contains("--missing-in")) {
        return None;
    }
    let typical = model.new_row([]).ok()?;
    let deviations = model.deviations();
    let usual_range = |&column: &Option<usize>| {
        let column = column.filter(|&column| model.knows_column(column))?;
        let reach = FAR_DEVIATIONS * typical.deviation(&deviations, column).ok()?;
        Some(typical.predict(column) - reach..=typical.predict(column) + reach)
    };
    let ranges: Vec<_> = rows.columns().iter().map(usual_range).collect();
    let (_, column, code) = data.entries().find(|&(_, column, value)| {
        ranges[column].as_ref().is_some_and(|range| !range.contains(&value))
            && (value == 0.0 || is_spelled_as_code(value))
    })?;
    let name = quoted(&data.columns().get(column));
    Some(format!(
        "{code} lies far from the model's values in the column {name}, and was taken for one; if it marks a gap, give --missing-in or --missing {code}"
    ))
}

/// Writes the table with the low-rank part of `observed` in every cell. A column without values stays empty.
pub fn write_low_rank(data: &Dataset, observed: &Observed, parts: &Parts, output: &mut Output) -> Result<()> {
    data.write_values(
        output,
        |row, column, _| {
            if observed.column_len(column) > 0 { parts.low_rank(row, column).ok() } else { None }
        },
    )
}

/// The same for the sparse part, which is 0 wherever there is no outlier.
pub fn write_sparse(data: &Dataset, observed: &Observed, parts: &Parts, output: &mut Output) -> Result<()> {
    data.write_values(output, |row, column, _| {
        (observed.column_len(column) > 0).then(|| parts.sparse.get(row, column).unwrap_or(0.0))
    })
}
