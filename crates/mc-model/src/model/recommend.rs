//! A row's best columns.

use super::fitted::Model;

impl Model {
    /// The `count` columns with the highest scores for `row`, best first, each with its prediction.
    ///
    /// Columns in which the row had an entry, or that had none at all, are left out. Scores are compared before they
    /// are clipped, and a tie goes to the earlier column. It takes `O(columns rank)` time and `O(columns)` memory.
    pub fn recommend(&self, row: usize, count: usize) -> Vec<(usize, f64)> {
        let mut seen = self.seen.row(row).iter().peekable();
        let mut scored = Vec::new();
        for column in 0..self.shape().1 {
            let was_seen = seen.next_if(|&&next| next as usize == column).is_some();
            if !was_seen && self.knows_column(column) {
                scored.push((column, self.kind.score(row, column)));
            }
        }

        let best_first = |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
        if count < scored.len() {
            scored.select_nth_unstable_by(count, best_first);
            scored.truncate(count);
        }
        scored.sort_unstable_by(best_first);
        scored.iter().map(|&(column, score)| (column, self.bounds.clip(column, score))).collect()
    }
}
