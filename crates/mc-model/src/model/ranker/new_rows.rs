//! Scores and lists for rows that a ranker has not seen, with the columns held fixed.

use super::fitted::{Ranked, Wanted, clicks_among};
use crate::model::factors::new_row::FactorRow;
use mc_linalg::internal::{Pattern, Singles};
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
        self.ranked.score_for(self.taste(row), column, |_| self.raters[row].score(column))
    }

    /// Every row's list, without the cells that were `seen`.
    pub(crate) fn lists(&self, seen: &Pattern, wanted: Wanted<'_>) -> Vec<Vec<(usize, f64)>> {
        let tastes: Vec<_> = (0..self.factors.rows()).map(|row| self.taste(row)).collect();
        self.ranked.lists_for(&tastes, wanted, |row| seen.row(row), |_, row, column| self.raters[row].score(column))
    }

    fn taste(&self, row: usize) -> Taste<'_> {
        Taste { factors: self.factors.row(row), clicked: self.clicks.row(row) }
    }
}
