//! How well a model's lists find the entries of a test.

use super::fitted::Model;
use super::kind::Kind;
use crate::summary::ListQuality;
use mc_eval::Hits;
use mc_linalg::internal::Best;
use mc_linalg::{Error, Observed, Result};

/// The rows whose lists are held at once.
const BATCH_ROWS: usize = 1 << 12;

impl Model {
    /// How well the lists find the entries of `test`, beside lists of the most popular columns.
    ///
    /// An entry is relevant if it is a click, a count above 0, or a rating above the mean. Those that the model was
    /// fitted to are passed over. Rows and columns past the model's [shape](Self::shape) are ones that it has not seen:
    /// such a row is not judged, and such a column is never found. There is no result if no fitted row has a relevant
    /// entry, and it is an error unless the model is [for lists](crate::Settings::for_lists).
    pub fn list_quality(&self, test: &Observed) -> Result<Option<ListQuality>> {
        let Kind::Ranker(ranked) = &self.kind else {
            let expected = "fitted for lists".into();
            return Err(Error::Setting { name: "the model", value: "fitted for values".into(), expected });
        };
        let is_new = |row: usize, column: usize| self.seen.row(row).binary_search(&(column as u32)).is_err();
        let relevant = test.filter(|row, column, value| ranked.is_relevant(value) && is_new(row, column));
        let mut rows: Vec<usize> = (0..test.shape().0).collect();
        rows.retain(|&row| !ranked.ranking.taste(row).is_unknown() && !relevant.row_range(row).is_empty());

        let depth = ListQuality::RECALL_DEPTH;
        let lists = self.lists(depth);
        let mut by_popularity = Best::of(usize::MAX, ranked.ranking.popularity()).into_sorted();
        by_popularity.retain(|&(_, share)| share > 0.0);
        let (mut hits, mut popular_hits) = (Vec::new(), Vec::new());
        for batch in rows.chunks(BATCH_ROWS) {
            for (&row, list) in batch.iter().zip(lists.for_rows(batch)) {
                let wanted = columns_of(relevant.row(row));
                let popular = by_popularity.iter().copied().filter(|&(column, _)| is_new(row, column));
                hits.push(Hits::of(&columns_of(list), &wanted));
                popular_hits.push(Hits::of(&columns_of(popular.take(depth)), &wanted));
            }
        }
        Ok(ListQuality::of(&hits, &popular_hits))
    }
}

fn columns_of(pairs: impl IntoIterator<Item = (usize, f64)>) -> Vec<usize> {
    pairs.into_iter().map(|(column, _)| column).collect()
}
