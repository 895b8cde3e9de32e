//! All that a model for lists holds, and its scores.

use super::liking::Liking;
use crate::model::seen::Seen;
use crate::options::feedback::Feedback;
use crate::summary::FeatureSummary;
use mc_linalg::Observed;
use mc_linalg::internal::{Best, Pattern};
use mc_solvers::Ranking;
use mc_solvers::ranker_steps::Taste;

/// The least share of the columns that a row of a grid has values in. A rating of 0 may be a real one, so it needs more.
const GRID_OF_COUNTS: f64 = 0.5;
const GRID_OF_RATINGS: f64 = 0.95;

/// A ranking, joined with the chance of liking if the values were ratings.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ranked {
    pub(crate) ranking: Ranking,
    pub(crate) feedback: Feedback,
    pub(crate) liking: Option<Liking>,
    pub(crate) row_features: Option<FeatureSummary>,
    pub(crate) column_features: Option<FeatureSummary>,
}

/// Which columns a list may have, and how many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub(crate) count: usize,
    pub(crate) is_offered: &'a [bool],
}

impl Ranked {
    /// The name of this kind in a model file.
    pub(crate) const NAME: &str = "ranker";

    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        self.score_for(self.ranking.taste(row), column, |liking| liking.factors.predictor.score(row, column))
    }

    /// The lists of these rows, without the cells that were `seen`.
    pub(crate) fn lists(&self, rows: &[usize], seen: &Seen, wanted: Wanted<'_>) -> Vec<Vec<(usize, f64)>> {
        let tastes: Vec<_> = rows.iter().map(|&row| self.ranking.taste(row)).collect();
        let rating = |liking: &Liking, place: usize, column: usize| liking.factors.predictor.score(rows[place], column);
        self.lists_for(&tastes, wanted, |place| seen.row(rows[place]), rating)
    }

    /// The score of a fitted row or a new one. `rating` predicts its rating of the column, if there are ratings.
    pub(super) fn score_for(&self, taste: Taste<'_>, column: usize, rating: impl FnOnce(&Liking) -> f64) -> f64 {
        let score = self.ranking.score_for(taste, column);
        match self.liking_for(taste) {
            Some(liking) => f64::from(liking.lower(score as f32, rating(liking))),
            None => score,
        }
    }

    /// The lists of fitted rows or new ones. By a row's place among `tastes`, `seen` gives the columns to leave out,
    /// and `rating` predicts its rating of a column.
    pub(super) fn lists_for<'s>(
        &self,
        tastes: &[Taste<'_>],
        wanted: Wanted<'_>,
        seen: impl Fn(usize) -> &'s [u32] + Sync,
        rating: impl Fn(&Liking, usize, usize) -> f64 + Sync,
    ) -> Vec<Vec<(usize, f64)>> {
        self.ranking.scan(tastes, wanted.is_offered, |place, scores| {
            // A count of 0 was seen, though it is no click.
            for &column in seen(place) {
                scores[column as usize] = f32::NEG_INFINITY;
            }
            match self.liking_for(tastes[place]) {
                Some(liking) => liking.best(wanted.count, scores, |column| rating(liking, place, column)),
                None => Best::of(wanted.count, scores).into_sorted(),
            }
        })
    }

    /// Whether a list should find an entry with this value.
    pub(crate) fn is_relevant(&self, value: f64) -> bool {
        match &self.liking {
            // Where all the ratings were equal, that one is the liked value.
            Some(liking) => value > liking.mean || value >= liking.liked_value,
            None => self.feedback != Feedback::Counts || value > 0.0,
        }
    }

    /// A row that nothing is known of keeps the most popular columns as they are.
    fn liking_for(&self, taste: Taste<'_>) -> Option<&Liking> {
        self.liking.as_ref().filter(|_| !taste.is_unknown())
    }
}

/// The cells of the entries that are clicks.
pub(crate) fn clicks_among(entries: &Observed, feedback: Feedback) -> Pattern {
    let mut values = entries.values().iter();
    let all = Pattern::of(entries);
    match feedback {
        Feedback::Counts => all.filter(|_, _| values.next().is_some_and(|&count| count > 0.0)),
        Feedback::Clicks | Feedback::Ratings => all,
    }
}

/// The entries, less the zeros that only fill the gaps of a grid. Any other zero was seen, and no list may have it.
///
/// A row of counts is from a grid if it is dense. Another must be full, and is so only if `may_be_a_grid`.
pub(crate) fn without_unseen_zeros(entries: &Observed, feedback: Feedback, may_be_a_grid: bool) -> Observed {
    let are_counts = feedback == Feedback::Counts;
    if !(are_counts || may_be_a_grid) || !entries.values().contains(&0.0) {
        return entries.clone();
    }
    let least_length = if are_counts { GRID_OF_COUNTS } else { GRID_OF_RATINGS } * entries.shape().1 as f64;
    entries.filter(|row, _, value| value != 0.0 || (entries.row_range(row).len() as f64) < least_length)
}
