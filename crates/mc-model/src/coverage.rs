//! How well some entries cover their matrix.

use crate::blocks::Blocks;
use crate::summary::Warning;
use mc_linalg::{Observed, max_recoverable_rank};
use serde::{Deserialize, Serialize};

/// Recovery is easy with this many entries for each degree of freedom.
const COMFORTABLE_OVERSAMPLING: f64 = 2.5;

/// How well some entries cover their matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The least, the median and the largest number of entries in a row.
    pub in_a_row: [usize; 3],
    /// The same for the columns.
    pub in_a_column: [usize; 3],
    /// The highest rank with no more degrees of freedom than there are entries.
    pub highest_rank: usize,
    /// The highest with two and a half entries for each degree of freedom, where recovery is easy.
    pub comfortable_rank: usize,
    /// Rows and columns with no entries, and blocks that share none.
    pub warnings: Vec<Warning>,
}

impl Coverage {
    /// Counts the entries.
    pub fn of(observed: &Observed) -> Self {
        let (rows, columns) = observed.shape();
        let comfortable_freedom = (observed.len() as f64 / COMFORTABLE_OVERSAMPLING) as usize;
        Self {
            in_a_row: least_median_most((0..rows).map(|row| observed.row_range(row).len()).collect()),
            in_a_column: least_median_most((0..columns).map(|column| observed.column_len(column)).collect()),
            highest_rank: max_recoverable_rank(observed.shape(), observed.len()),
            comfortable_rank: max_recoverable_rank(observed.shape(), comfortable_freedom),
            warnings: Blocks::of(observed).warnings(observed),
        }
    }
}

fn least_median_most(mut counts: Vec<usize>) -> [usize; 3] {
    counts.sort_unstable();
    match counts.len() {
        0 => [0; 3],
        length => [counts[0], counts[length / 2], counts[length - 1]],
    }
}
