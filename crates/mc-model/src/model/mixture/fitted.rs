//! All that a blend holds, and its arrays in a model file.

use super::recipe::Recipe;
use super::row_model::{FilledRow, RowModel};
use crate::model::factors::fitted::Factors;
use crate::model::seen::{Seen, gaps_before};
use crate::stored::{Array, OwnedArrays, Stored, prefixed, unsound};
use mc_linalg::{Error, Random, Result};

/// The level of a category that has no labels.
pub(crate) const NO_LEVEL: u32 = u32::MAX;

/// The filled table, how sure its fills are, and what fills new rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Blended {
    /// The filled table, as the product of itself and an identity.
    pub(crate) table: Factors,
    /// The standard deviation of each gap, row by row, in units of its column's scale.
    pub(crate) gap_deviations: Vec<f32>,
    /// That of a typical gap in each column, which also stands for a cell that was known.
    pub(crate) usual_deviations: Vec<f64>,
    /// Each row's level of each category, and the chance that it is wrong.
    pub(crate) levels: Vec<u32>,
    pub(crate) chances_wrong: Vec<f32>,
    pub(crate) by_row: RowModel,
    /// What the table's fills were made of, each with its mean weight.
    pub(crate) recipes: Vec<(Recipe, f64)>,
}

/// The standard deviations of a blend's fills.
#[derive(Debug)]
pub(crate) struct BlendedDeviations<'a> {
    blended: &'a Blended,
    seen: &'a Seen,
    /// What is thought of a row without values.
    typical: Result<FilledRow>,
}

/// A new row, filled.
#[derive(Debug, Clone)]
pub(crate) struct BlendedRow<'a> {
    blended: &'a Blended,
    /// As it was given, with NaN in its gaps.
    row: Vec<f64>,
    filled: FilledRow,
}

impl Blended {
    /// The name of this kind in a model file.
    pub(crate) const NAME: &str = "mixture";

    fn categories(&self) -> usize {
        self.by_row.labelling.len()
    }

    /// A fitted row's level of a category, and the chance that it is wrong.
    pub(crate) fn level(&self, row: usize, category: usize) -> Option<(u32, f64)> {
        if row >= self.table.predictor.shape().0 || category >= self.categories() {
            return None;
        }
        let place = row * self.categories() + category;
        (self.levels[place] != NO_LEVEL).then(|| (self.levels[place], f64::from(self.chances_wrong[place])))
    }

    /// Fills a new row with these `(column, value)` and `(category, level)` pairs.
    pub(crate) fn new_row(&self, values: &[(usize, f64)], levels: &[(usize, usize)]) -> Result<BlendedRow<'_>> {
        let layout = &self.by_row.frame.layout;
        let mut row = vec![f64::NAN; layout.row_width()];
        for &(column, value) in values {
            row[column] = value;
        }
        for &(category, level) in levels {
            row[layout.numbers + category] = level as f64;
        }
        let filled = self.by_row.fill(&row)?;
        for (column, (&fill, deviation)) in filled.numbers.iter().zip(&filled.deviations).enumerate() {
            if let Some(value) = [fill, deviation.unwrap_or(0.0)].into_iter().find(|value| !value.is_finite()) {
                return Err(Error::NotFinite { row: self.table.predictor.shape().0, column, value });
            }
        }
        Ok(BlendedRow { blended: self, row, filled })
    }

    /// A column that was never seen could be like any other, and so has the widest of their deviations.
    fn usual_deviation(&self, column: usize) -> f64 {
        let widest = || self.usual_deviations.iter().copied().fold(0.0, f64::max);
        self.usual_deviations.get(column).copied().unwrap_or_else(widest)
    }

    pub(crate) fn to_arrays(&self) -> OwnedArrays<'_> {
        let mut own = self.table.to_arrays();
        own.extend([
            ("gap_deviations", Array::singles(&self.gap_deviations)),
            ("usual_deviations", Array::numbers(&self.usual_deviations)),
            ("levels", Array::indices(&self.levels)),
            ("chances_wrong", Array::singles(&self.chances_wrong)),
            ("recipes", Recipe::to_array(&self.recipes)),
        ]);
        let mut arrays = prefixed("", own);
        arrays.extend(self.by_row.to_arrays());
        arrays
    }

    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<Self> {
        let table = Factors::from_stored(stored)?;
        let (rows, columns) = table.predictor.shape();
        let gaps = rows.saturating_mul(columns).saturating_sub(stored.axis("seen_columns", 0)?);
        let counts: Vec<usize> = stored.summary.categories.iter().map(|category| category.labels.len()).collect();
        let levels = stored.indices("levels", rows.saturating_mul(counts.len()))?;
        let is_known = |(&level, &count): (&u32, &usize)| level == NO_LEVEL || (level as usize) < count;
        if !levels.iter().zip(counts.iter().cycle()).all(is_known) {
            return Err(unsound("levels"));
        }
        Ok(Self {
            table,
            gap_deviations: stored.singles("gap_deviations", &[gaps])?,
            usual_deviations: stored.finite("usual_deviations", &[columns])?,
            chances_wrong: stored.singles("chances_wrong", &[levels.len()])?,
            levels,
            by_row: RowModel::from_stored(stored, columns, counts)?,
            recipes: Recipe::from_stored(stored, "recipes")?,
        })
    }
}

impl<'a> BlendedDeviations<'a> {
    pub(crate) fn new(blended: &'a Blended, seen: &'a Seen) -> Self {
        Self { blended, seen, typical: blended.new_row(&[], &[]).map(|row| row.filled) }
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        let Self { blended, seen, typical } = self;
        let (rows, columns) = blended.table.predictor.shape();
        let own = if column >= columns {
            None
        } else if row >= rows {
            typical.as_ref().map_err(Error::clone)?.deviations[column]
        } else {
            let scale = blended.table.predictor.transform.column_scales[column];
            gaps_before(seen, row, column).map(|place| scale * f64::from(blended.gap_deviations[place]))
        };
        Ok(own.unwrap_or_else(|| blended.usual_deviation(column)))
    }
}

impl BlendedRow<'_> {
    pub(crate) fn score(&self, column: usize) -> f64 {
        self.filled.numbers.get(column).copied().unwrap_or(self.blended.table.predictor.transform.mean)
    }

    pub(crate) fn deviation(&self, column: usize) -> f64 {
        let own = self.filled.deviations.get(column).copied().flatten();
        own.unwrap_or_else(|| self.blended.usual_deviation(column))
    }

    pub(crate) fn standard_errors(&self, random: &mut Random) -> Result<Vec<f64>> {
        self.blended.by_row.standard_errors(&self.row, random)
    }

    pub(crate) fn level(&self, category: usize) -> Option<(u32, f64)> {
        *self.filled.levels.get(category)?
    }
}
