//! A row's best columns.

use super::fitted::Model;
use super::kind::Kind;
use super::ranker::fitted::{Wanted, without_unseen_zeros};
use super::ranker::new_rows::RankedRows;
use super::similar::Directions;
use mc_linalg::internal::{Best, Pattern, check};
use mc_linalg::{Observed, Result};
use rayon::prelude::*;
use std::sync::OnceLock;

/// Lists of one length from one model. Each has `(column, score)` pairs, best first.
///
/// A list leaves out the columns in which its row has an entry, and those that the model knows nothing of. A tie goes
/// to the earlier column. It takes `O(columns rank)` time, and each thread holds the scores of a few rows.
///
/// A model that is not [for lists](crate::Settings::for_lists) ranks by its predictions, before they are clipped.
///
/// ```
/// use mc_model::{Model, Observed, Settings};
///
/// // Even rows click even columns, and odd rows odd ones. Each has left one of its own out.
/// let cells = (0..40).flat_map(|row| (0..10).map(move |column| (row, column)));
/// let clicks = cells.filter(|(row, column)| row % 2 == column % 2 && row % 10 != *column);
/// let observed = Observed::from_triplets((40, 10), clicks.map(|(row, column)| (row, column, 1.0)))?;
/// let model = Model::fit_with(&observed, &Settings::new().for_lists())?;
/// assert_eq!(model.recommend(13, 1)[0].0, 3);
///
/// let in_stock = model.lists(1).among(&[0, 1, 2, 3]);
/// let newcomer = Observed::from_triplets((1, 10), [(0, 2, 1.0), (0, 8, 1.0)])?;
/// assert_eq!(in_stock.for_new_rows(&newcomer)?[0][0].0, 0);
/// assert_eq!(in_stock.similar_to(&[1])?[0][0].0, 3);
/// # Ok::<(), mc_model::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Lists<'a> {
    model: &'a Model,
    count: usize,
    /// For each column, whether a list may have it.
    is_offered: Vec<bool>,
    /// They are worked out when first needed.
    directions: OnceLock<Directions>,
}

impl Model {
    /// The `count` columns with the highest scores for `row`, best first, each with its prediction.
    ///
    /// Columns in which the row had an entry, or that had none at all, are left out. Scores are compared before they
    /// are clipped, and a tie goes to the earlier column. It takes `O(columns rank)` time and `O(columns)` memory.
    /// [`lists`](Self::lists) is faster for many rows.
    pub fn recommend(&self, row: usize, count: usize) -> Vec<(usize, f64)> {
        self.lists(count).for_rows(&[row]).remove(0)
    }

    /// Prepares to give lists of at most `count` columns.
    pub fn lists(&self, count: usize) -> Lists<'_> {
        let is_offered = (0..self.shape().1).map(|column| self.knows_column(column)).collect();
        Lists { model: self, count, is_offered, directions: OnceLock::new() }
    }

    /// Whether the model was fitted [for lists](crate::Settings::for_lists). Its predictions are then scores, of which
    /// only the order within a row means anything.
    pub fn is_for_lists(&self) -> bool {
        matches!(self.kind, Kind::Ranker(_))
    }

    /// The value to give a new row's entry, if all that is known is that the row liked the column. For lists from
    /// ratings it is the mean of those above the mean, and otherwise 1.
    pub fn liked_value(&self) -> f64 {
        self.kind.liking().map_or(1.0, |liking| liking.liked_value)
    }
}

impl Lists<'_> {
    /// Keeps to these columns. One that the model lacks is passed over.
    pub fn among(self, columns: &[usize]) -> Self {
        let mut is_offered = vec![false; self.is_offered.len()];
        for &column in columns.iter().filter(|&&column| column < self.is_offered.len()) {
            is_offered[column] = self.is_offered[column];
        }
        Self { is_offered, ..self }
    }

    /// A list for each of these rows, in parallel. A row past the end is one that was never seen, to which a model for
    /// lists gives the most popular columns.
    pub fn for_rows(&self, rows: &[usize]) -> Vec<Vec<(usize, f64)>> {
        let Model { kind, seen, .. } = self.model;
        if let Kind::Ranker(ranked) = kind {
            return ranked.lists(rows, seen, self.wanted());
        }
        rows.par_iter().map(|&row| self.by_prediction(seen.row(row), |column| kind.score(row, column))).collect()
    }

    /// A list for each row of `entries`, which are new to the model and have its columns. Nothing is refitted.
    pub fn for_new_rows(&self, entries: &Observed) -> Result<Vec<Vec<(usize, f64)>>> {
        check::equal("the new rows' columns", entries.shape().1, self.is_offered.len())?;
        if let Kind::Ranker(ranked) = &self.model.kind {
            // Each new row stands alone, so that its list does not depend on the others.
            let entries = without_unseen_zeros(entries, ranked.feedback, true);
            let usable = entries.filter(|_, column, _| self.model.knows_column(column));
            return Ok(RankedRows::new(ranked, &usable)?.lists(&Pattern::of(&entries), self.wanted()));
        }
        let list = |row: usize| {
            let placed = self.model.new_row(entries.row(row))?;
            Ok(self.by_prediction(&entries.columns()[entries.row_range(row)], |column| placed.score(column)))
        };
        (0..entries.shape().0).into_par_iter().map(list).collect()
    }

    /// For each of these columns, those that are most like it, in parallel. It is an error if the model knows nothing
    /// of one.
    ///
    /// A likeness is at most 1. For lists it is the cosine of two columns' factors, blended with their link as
    /// neighbours. For predicted values it is the correlation of their predictions. Both are lowered for a column with
    /// few entries.
    pub fn similar_to(&self, columns: &[usize]) -> Result<Vec<Vec<(usize, f64)>>> {
        for &column in columns {
            check::that("the column", column, self.model.knows_column(column), "one that had entries or features")?;
        }
        let directions = match self.directions.get() {
            Some(directions) => directions,
            None => {
                let directions = Directions::of(self.model)?;
                self.directions.get_or_init(|| directions)
            }
        };
        Ok(directions.nearest(self.model, columns, self.wanted()))
    }

    fn wanted(&self) -> Wanted<'_> {
        Wanted { count: self.count, is_offered: &self.is_offered }
    }

    /// The best columns by their unclipped `score`, but for those that were `seen`.
    fn by_prediction(&self, seen: &[u32], score: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
        let mut seen = seen.iter().peekable();
        let mut best = Best::new(self.count);
        for (column, &is_offered) in self.is_offered.iter().enumerate() {
            let was_seen = seen.next_if(|&&next| next as usize == column).is_some();
            if is_offered && !was_seen {
                best.offer(column, score(column));
            }
        }
        best.into_sorted().iter().map(|&(column, score)| (column, self.model.bounds.clip(column, score))).collect()
    }
}
