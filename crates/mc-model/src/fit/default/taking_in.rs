//! Taking a few more entries into a fit, for the work of those alone.
//!
//! A fit has settled on its own entries, so only the new ones pull on its factors. And where a line has many entries,
//! its normal equations are nearly those of all its cells, times its density. One Newton step then needs no other entry.

use mc_linalg::internal::vector;
use mc_linalg::{Block, LowRank, Observed, Operator, Result, Sparse};

/// The step may take no more than this share of a new entry's error away. More would show that its row or its column has
/// too few entries for those equations.
const MOST_LEVERAGE: f64 = 0.5;

/// `matrix`, which was fitted to `all` the entries but the `new` ones, after that step. `None` if it is not to be trusted.
pub(super) fn with_more_entries(matrix: &LowRank, new: &Observed, all: &Observed) -> Result<Option<LowRank>> {
    let (height, width) = all.shape();
    let (left, right) = (matrix.left(), matrix.right());
    // One over each line's density.
    let of_row = |row: usize| width as f64 / all.row_range(row).len().max(1) as f64;
    let of_column = |column: usize| height as f64 / all.column_len(column).max(1) as f64;
    let square = |vectors: &Block, at: usize| vector::dot(vectors.row(at), vectors.row(at));
    let leverage = |row, column| of_row(row) * square(right, column) + of_column(column) * square(left, row);
    if new.iter().any(|(row, column, _)| leverage(row, column) > MOST_LEVERAGE) {
        return Ok(None);
    }

    let errors = Sparse::new(new, new.residual(matrix));
    let mut new_left = errors.product(right).scaled_rows(of_row);
    new_left.blend(1.0, 1.0, &matrix.scaled_left());
    let inverses: Vec<f64> = matrix.singular_values().iter().map(|value| value.recip()).collect();
    let mut new_right = errors.transposed_product(left).scaled_rows(of_column).scaled(&inverses);
    // The rows have already made the part of the step that lies within the columns' span.
    new_right.add_product(-1.0, right.view(), right.inner(&new_right).as_ref());
    new_right.blend(1.0, 1.0, right);
    LowRank::from_factors(&new_left, &new_right).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;
    use mc_eval::{Synthetic, split};
    use mc_solvers::{Als, Solver};

    /// How far the fit to most entries is from that to all, before the step and after it.
    fn distances(density: f64) -> (f64, Option<f64>) {
        let all = Synthetic::new((400, 300), 3).with_density(density).with_noise(0.1).generate(1).unwrap().observed;
        let parts = split(&all, 0.02, 1).unwrap();
        let [before, goal] = [&parts.train, &all].map(|entries| Als::new().with_rank(3).solve(entries).unwrap().matrix);
        let after = with_more_entries(&before, &parts.test, &all).unwrap();
        (before.distance(&goal), after.map(|after| after.distance(&goal)))
    }

    #[test]
    fn the_step_goes_most_of_the_way_to_the_fit_to_all_the_entries() {
        let (before, after) = distances(0.5);
        assert!(after.unwrap() < 0.25 * before, "{before} {after:?}");
    }

    #[test]
    fn it_is_not_taken_where_lines_have_few_entries() {
        assert_eq!(distances(0.05).1, None);
    }
}
