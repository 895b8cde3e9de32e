//! A row's best columns.

use crate::Model;

impl Model {
    /// The `count` columns with the highest scores for `row`, best first, each with its prediction.
    ///
    /// Columns in which the row had an entry, or that had none at all, are left out. Scores are compared before they
    /// are clipped, and a tie goes to the earlier column. It takes `O(columns rank)` time and `O(columns)` memory.
    pub fn recommend(&self, row: usize, count: usize) -> Vec<(usize, f64)> {
        let mut seen = self.seen.row(row).iter().peekable();
        let unseen = (0..self.shape().1).filter(|&column| seen.next_if(|&&next| next as usize == column).is_none());
        let mut scored: Vec<(usize, f64)> = unseen
            .filter(|&column| self.knows_column(column))
            .map(|column| (column, self.predictor.score(row, column)))
            .collect();
        let best_first = |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
        if count < scored.len() {
            scored.select_nth_unstable_by(count, best_first);
            scored.truncate(count);
        }
        scored.sort_unstable_by(best_first);
        scored.iter().map(|&(column, score)| (column, self.predictor.bounds.clip(column, score))).collect()
    }
}
