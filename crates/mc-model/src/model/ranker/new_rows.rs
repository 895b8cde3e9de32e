//! Scores and lists for rows that a ranker has not seen, with the columns held fixed.

use super::fitted::{Ranked, Wanted, clicks_among, leave_out};
use crate::model::factors::new_row::FactorRow;
use mc_linalg::internal::{Best, Pattern, Singles};
use mc_linalg::{Observed, Result};
use mc_solvers::ranker_steps::Taste;
use rayon::prelude::*;

/// What a ranker makes of some new rows.
#[derive(Debug, Clone)]
pub(crate) struct RankedRows<'a> {
    ranked: &'a Ranked,
    clicks: Pattern,
    factors: Singles,
    /// For ratings, each row's place in their model.
    raters: Vec<FactorRow<'a>>,
}

impl<'a> RankedRows<'a> {
    /// `entries` has the model's columns, and only those that had entries.
    pub(crate) fn new(ranked: &'a Ranked, entries: &Observed) -> Result<Self> {
        let clicks = clicks_among(entries, ranked.feedback);
        let mut raters = Vec::new();
        if let Some(liking) = &ranked.liking {
            let place = |row: usize| FactorRow::new(&liking.factors, &entries.row(row).collect::<Vec<_>>());
            raters = (0..entries.shape().0).into_par_iter().map(place).collect::<Result<_>>()?;
        }
        Ok(Self { ranked, factors: ranked.ranking.place(&clicks), clicks, raters })
    }

    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        let score = self.ranked.ranking.score_for(self.taste(row), column);
        match self.ranked.liking_for(self.taste(row)) {
            Some(liking) => f64::from(liking.lower(score as f32, self.raters[row].score(column))),
            None => score,
        }
    }

    /// Every row's list, without the cells that were `seen`.
    pub(crate) fn lists(&self, seen: &Pattern, wanted: Wanted<'_>) -> Vec<Vec<(usize, f64)>> {
        let tastes: Vec<_> = (0..self.factors.rows()).map(|row| self.taste(row)).collect();
        self.ranked.ranking.scan(&tastes, wanted.is_offered, |row, scores| {
            leave_out(seen.row(row), scores);
            match self.ranked.liking_for(tastes[row]) {
                Some(liking) => liking.best(wanted.count, scores, |column| self.raters[row].score(column)),
                None => Best::of(wanted.count, scores).into_sorted(),
            }
        })
    }

    fn taste(&self, row: usize) -> Taste<'_> {
        Taste { factors: self.factors.row(row), clicked: self.clicks.row(row) }
    }
}
