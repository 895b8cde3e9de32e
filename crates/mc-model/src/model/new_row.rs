//! Folding a new row into a model that is held fixed.

use super::deviations::Deviations;
use super::fitted::Model;
use super::kind::KindRow;
use super::label::Label;
use mc_linalg::{Error, Random, Result};

/// No draw is more than this many standard deviations from its fill.
pub(crate) const FARTHEST_DRAW: f64 = 6.0;

/// What a model makes of a row that it has not seen, from some of that row's values.
#[derive(Debug, Clone)]
pub struct NewRow<'a> {
    kind: KindRow<'a>,
    model: &'a Model,
}

impl Model {
    /// Places a new row by its `(column, value)` pairs. With none, it is a typical row. Factors take
    /// `O(values rank^2 + rank^3)`, and a mixture `O(columns^2 + gaps^3)` for each component.
    pub fn new_row(&self, values: impl IntoIterator<Item = (usize, f64)>) -> Result<NewRow<'_>> {
        self.new_row_with_labels(values, [])
    }

    /// [`new_row`](Self::new_row), with `(category, label)` pairs too. A category is a place among the summary's
    /// [categories](crate::Summary::categories). One that is not there, or a label that it lacks, says nothing.
    pub fn new_row_with_labels<'l>(
        &self,
        values: impl IntoIterator<Item = (usize, f64)>,
        labels: impl IntoIterator<Item = (usize, &'l str)>,
    ) -> Result<NewRow<'_>> {
        let shape = self.shape();
        // In an error, the new row is the one after the last.
        let row = shape.0;
        let mut usable = Vec::new();
        for (column, value) in values {
            if column >= shape.1 {
                return Err(Error::OutOfBounds { row, column, shape });
            }
            if !value.is_finite() {
                return Err(Error::NotFinite { row, column, value });
            }
            if self.knows_column(column) {
                usable.push((column, value));
            }
        }
        let mut levels = Vec::new();
        for (category, label) in labels {
            let known = self.summary.categories.get(category).map_or(&[][..], |category| &category.labels);
            levels.extend(known.iter().position(|known| known == label).map(|level| (category, level)));
        }
        Ok(NewRow { kind: self.kind.new_row(&usable, &levels)?, model: self })
    }
}

impl<'a> NewRow<'a> {
    /// The likeliest label in one of the summary's [categories](crate::Summary::categories).
    pub fn label(&self, category: usize) -> Option<Label<'a>> {
        Some(Label::of(&self.model.summary, category, self.kind.level(category)?))
    }

    /// The prediction for one column. One outside the model stands for a column that was never seen.
    pub fn predict(&self, column: usize) -> f64 {
        self.model.bounds.clip(column, self.score(column))
    }

    /// A plausible value for each column that the row lacks. They vary about the predictions by their `deviations`,
    /// and together as the model says that they do.
    pub(crate) fn draw(&self, deviations: &Deviations<'_>, random: &mut Random) -> Result<Vec<f64>> {
        let errors = self.kind.standard_errors(random)?;
        let mut drawn = Vec::new();
        for (column, &error) in errors.iter().enumerate().take(self.model.shape().1) {
            let error = if error.is_finite() { error.clamp(-FARTHEST_DRAW, FARTHEST_DRAW) } else { random.normal() };
            let value = self.predict(column) + error * self.deviation(deviations, column)?;
            drawn.push(self.model.bounds.clip(column, value));
        }
        Ok(drawn)
    }

    /// The prediction before it is clipped.
    pub(super) fn score(&self, column: usize) -> f64 {
        self.kind.score(column)
    }

    /// The standard deviation of that prediction's error. `deviations` must be the same model's.
    pub fn deviation(&self, deviations: &Deviations<'_>, column: usize) -> Result<f64> {
        self.kind.deviation(&deviations.kind, column)
    }
}
