//! The random problem of robust PCA.

use crate::sampling::{Tails, count_of, pattern};
use crate::{Problem, Synthetic};
use mc_linalg::internal::vector;
use mc_linalg::{LowRank, Observed, Random, Result};

/// A low-rank matrix with noise and outliers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Corrupted {
    /// The low-rank part.
    pub truth: LowRank,
    /// What was added at some of the entries.
    pub outliers: Observed,
    /// The sum of those two and the noise.
    pub observed: Observed,
}

/// The problem of `recipe`, with `share` of its entries moved up or down by five times the largest of the
/// low-rank part's. Table 9 of Yao et al. has every cell seen, rank `m / 100`, noise 0.1 and a share of 0.01.
pub fn corrupted(recipe: &Synthetic, share: f64, seed: u64) -> Result<Corrupted> {
    let Problem { truth, observed } = recipe.generate(seed)?;
    let size = 5.0 * vector::largest(&observed.sample(&truth));
    let random = &mut Random::new(seed, "outliers");
    let cells = pattern(truth.shape(), count_of(truth.shape(), share)?, Tails::Even, random)?;
    let outliers = cells.filter(|row, column, _| observed.get(row, column).is_some());
    let outliers = outliers.map(|_, _, _| if random.below(2) == 0 { size } else { -size })?;
    let observed = observed.map(|row, column, value| value + outliers.get(row, column).unwrap_or(0.0))?;
    Ok(Corrupted { truth, outliers, observed })
}
