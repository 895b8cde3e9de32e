//! Giving a ranker's factors to rows and columns that have features and no clicks.

use super::fitted::Ranked;
use crate::features::design::Design;
use crate::features::regression;
use crate::features::table::Features;
use crate::model::seen::Seen;
use crate::summary::FeatureSummary;
use mc_linalg::internal::{Pattern, Singles};
use mc_linalg::{Block, Result};
use mc_solvers::Ranking;

impl Ranked {
    /// Places the rows that `features` describes and that have no clicks. There is then a row for each of its rows.
    pub(crate) fn place_rows(&mut self, features: &Features, seen: &Seen) -> Result<()> {
        if let Some(liking) = &mut self.liking {
            liking.factors.place_rows(features, seen)?;
        }
        let mut parts = self.ranking.parts().clone();
        self.row_features = Some(place(features, &parts.clicks, &mut parts.rows, &parts.columns)?);
        parts.clicks = parts.clicks.grown((parts.rows.rows(), parts.columns.rows()));
        self.ranking = Ranking::from_parts(parts);
        Ok(())
    }

    /// The same for the columns. They get no neighbours and no popularity.
    pub(crate) fn place_columns(&mut self, features: &Features, seen: &Seen) -> Result<()> {
        if let Some(liking) = &mut self.liking {
            liking.factors.place_columns(features, seen)?;
        }
        let mut parts = self.ranking.parts().clone();
        self.column_features = Some(place(features, &parts.clicks.transposed(), &mut parts.columns, &parts.rows)?);
        let columns = parts.columns.rows();
        parts.clicks = parts.clicks.grown((parts.rows.rows(), columns));
        parts.links.pattern = parts.links.pattern.grown((columns, columns));
        self.ranking = Ranking::from_parts(parts);
        Ok(())
    }
}

/// Lengthens `own` to the features' rows, and fills in the factors of those without `clicks`. Where features do no
/// better than chance these stay zero, as an unseen id's are.
fn place(features: &Features, clicks: &Pattern, own: &mut Singles, others: &Singles) -> Result<FeatureSummary> {
    let counts: Vec<usize> = (0..own.rows()).map(|id| clicks.row(id).len()).collect();
    let design = Design::new(features, &counts);
    let cold: Vec<usize> =
        (0..features.rows()).filter(|&id| design.describes(id) && clicks.row(id).is_empty()).collect();
    // An error in the factors costs what it changes the scores by, over all of the other side.
    let metric = Block::from_mat(others.gram().as_ref());
    let placement = regression::place(&design, &own.to_block(), &counts, &metric, &cold)?;

    let known = |id: usize, factor: usize| if id < own.rows() { own.row(id)[factor] } else { 0.0 };
    let mut all = Singles::from_fn(features.rows(), own.width(), known);
    for (place, &id) in cold.iter().enumerate().filter(|_| placement.explained > 0.0) {
        for (factor, &placed) in all.row_mut(id).iter_mut().zip(placement.coordinates.row(place)) {
            *factor = placed as f32;
        }
    }
    *own = all;
    Ok(FeatureSummary { placed: cold.len(), learned_from: placement.learned_from, explained: placement.explained })
}
