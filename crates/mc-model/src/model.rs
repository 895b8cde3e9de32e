//! What a user fits and keeps.

use crate::belief::Belief;
use crate::predictor::Predictor;
use crate::{Event, Settings, Summary, Warning, fitting};
use mc_linalg::{Observed, Result};
use std::ops::ControlFlow;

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
    pub(crate) predictor: Predictor,
    pub(crate) belief: Belief,
    pub(crate) seen: Seen,
    pub(crate) summary: Summary,
}

impl Model {
    /// Fits the entries, choosing everything from them.
    pub fn fit(observed: &Observed) -> Result<Self> {
        Self::fit_with(observed, &Settings::new())
    }

    /// Fits the entries. What `settings` leaves out is chosen on some of them that are held out, and the model is
    /// then fitted to them all.
    pub fn fit_with(observed: &Observed, settings: &Settings) -> Result<Self> {
        Self::fit_watched(observed, settings, |_| ControlFlow::Continue(()))
    }

    /// [`fit_with`](Self::fit_with), calling `callback` after each step. If that returns `Break`, the fit ends with
    /// the best model so far.
    pub fn fit_watched(
        observed: &Observed,
        settings: &Settings,
        mut callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Self> {
        fitting::fit(observed, settings, &mut callback)
    }

    /// The rows and columns of the matrix that was fitted.
    pub fn shape(&self) -> (usize, usize) {
        self.predictor.shape()
    }

    /// What was chosen, and how well it did.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Whether a column had any entries. If not, its predictions rest on the other columns' mean alone.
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
        self.predictor.bounds.clip(column, self.predictor.score(row, column))
    }
}

/// Which cells were fitted, as compressed rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Seen {
    pub(crate) offsets: Vec<u64>,
    pub(crate) columns: Vec<u32>,
}

impl Seen {
    /// The columns of one row. A row past the end has none.
    pub(crate) fn row(&self, row: usize) -> &[u32] {
        match self.offsets.get(row..) {
            Some(&[start, end, ..]) => &self.columns[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The rows of each of `width` columns.
    pub(crate) fn transposed(&self, width: usize) -> Self {
        let mut offsets = vec![0; width + 2];
        self.columns.iter().for_each(|&column| offsets[column as usize + 2] += 1);
        (2..offsets.len()).for_each(|column| offsets[column] += offsets[column - 1]);
        let mut rows = vec![0; self.columns.len()];
        for row in 0..self.offsets.len() - 1 {
            for next in self.row(row).iter().map(|&column| column as usize + 1) {
                rows[offsets[next] as usize] = row as u32;
                offsets[next] += 1;
            }
        }
        offsets.pop();
        Self { offsets, columns: rows }
    }

    pub(crate) fn of(observed: &Observed) -> Self {
        let ends = (0..observed.shape().0).map(|row| observed.row_range(row).end as u64);
        Self { offsets: [0].into_iter().chain(ends).collect(), columns: observed.columns().to_vec() }
    }
}
