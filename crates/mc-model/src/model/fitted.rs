//! What a user fits and keeps.

use super::bounds::Bounds;
use super::kind::Kind;
use super::seen::Seen;
use crate::summary::{Summary, Warning};

/// A fit, with all that is needed to predict from it.
///
/// ```
/// let problem = mc_eval::Synthetic::new((100, 80), 2).with_noise(0.1).generate(1)?;
/// let model = mc_model::Model::fit(&problem.observed)?;
///
/// let (column, prediction) = model.recommend(7, 3)[0];
/// assert!(problem.observed.get(7, column).is_none());
/// assert!((prediction - problem.truth.get(7, column)).abs() < 3.0 * model.deviations().get(7, column)?);
///
/// let twin = model.new_row(problem.observed.row(7))?;
/// assert!((twin.predict(column) - prediction).abs() < 0.1);
/// # Ok::<(), mc_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(crate) kind: Kind,
    pub(crate) bounds: Bounds,
    pub(crate) seen: Seen,
    pub(crate) summary: Summary,
}

impl Model {
    /// The rows and columns of the matrix that was fitted, and any that [features](crate::Features) added.
    pub fn shape(&self) -> (usize, usize) {
        self.kind.shape()
    }

    /// What was chosen, and how well it did.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Whether a column had any entries or features. If not, its predictions rest on the other columns' mean alone.
    pub fn knows_column(&self, column: usize) -> bool {
        let lists_it =
            |warning: &Warning| matches!(warning, Warning::EmptyColumns(empty) if empty.binary_search(&column).is_ok());
        column < self.shape().1 && !self.summary.warnings.iter().any(lists_it)
    }

    /// The prediction for one cell.
    ///
    /// A row or column outside the [shape](Self::shape) stands for one that was never seen. It gets the mean plus
    /// whichever bias is known.
    pub fn predict(&self, row: usize, column: usize) -> f64 {
        self.bounds.clip(column, self.kind.score(row, column))
    }
}
