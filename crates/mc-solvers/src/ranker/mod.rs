//! Top-N lists from who has an entry where.

mod blending;
mod factors;
mod judges;
mod neighbours;
mod ranking;
mod search;
#[cfg(test)]
mod tests;

pub use ranking::Ranking;

/// What a model needs in order to watch a fit, store it and ask it about new rows.
pub mod steps {
    pub use super::factors::Restraint;
    pub use super::neighbours::Links;
    pub use super::ranking::{Blend, Parts, Taste};
    pub use super::search::{Observer, Phase, Searched};
}

use mc_linalg::internal::{Pattern, Singles, check, ensure_memory};
use mc_linalg::{Error, Observed, Result};
use search::{Observer, Searched};
use serde::{Deserialize, Serialize};

/// Ranks each row's unseen columns by how likely the row is to have them next, with nothing to tune.
///
/// Only the places of the entries are used. Factors `u_i` and `v_j` minimise
///
/// ```text
/// sum over entries (1 - u_i . v_j)^2  +  w sum over all cells (u_i . v_j)^2  +  ridges on each u_i and v_j
/// ```
///
/// where `w` is 6 times the density, and a ridge grows with its row's or column's entries. A half sweep turns the
/// factors so that the second sum is diagonal, and takes two preconditioned conjugate-gradient steps for each row, in
/// single precision. A sweep costs `O(entries r + (m + n) r^2)`.
///
/// A score adds to `u_i . v_j` a share of the links to `j` from the row's own columns, each of which keeps its nearest
/// neighbours, and a share of the column's popularity. The ridge and both shares are chosen on entries that are held
/// out of up to 2000 rows, in about ten sweeps. Three more sweeps then take those entries in.
///
/// | Setting | Default | Range |
/// |---|---|---|
/// | [`with_rank`](Self::with_rank) | 128, or `min(m, n)` if that is less | 1 to 256, and up to `min(m, n)` |
/// | [`with_seed`](Self::with_seed) | 0 | |
///
/// After Y. Hu, Y. Koren and C. Volinsky, "Collaborative filtering for implicit feedback datasets", 2008, with the
/// ridges of S. Rendle and others, "Revisiting the performance of iALS on item recommendation benchmarks", 2022.
///
/// ```
/// use mc_solvers::{Observed, Ranker};
///
/// // Even rows click even columns, and odd rows odd ones. Each has left one of its own out.
/// let cells = (0..40).flat_map(|row| (0..10).map(move |column| (row, column)));
/// let clicks = cells.filter(|(row, column)| row % 2 == column % 2 && row % 10 != *column);
/// let observed = Observed::from_triplets((40, 10), clicks.map(|(row, column)| (row, column, 1.0)))?;
///
/// let ranking = Ranker::new().fit(&observed)?;
/// assert_eq!(ranking.top(13, 1)[0].0, 3);
/// # Ok::<(), mc_solvers::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Ranker {
    rank: Option<usize>,
    seed: u64,
}

impl Ranker {
    /// The rank that it takes unless it is told another, or the matrix is smaller.
    #[doc(hidden)]
    pub const USUAL_RANK: usize = 128;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of factors.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { rank: Some(rank), ..self }
    }

    /// Seeds the first factors, and the choice of held-out entries.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Fits the places of the entries.
    pub fn fit(&self, observed: &Observed) -> Result<Ranking> {
        Ok(self.search(&Pattern::of(observed), &mut |_, _| true)?.ranking)
    }

    /// [`fit`](Self::fit), with an account of the search. `observer` hears of each sweep.
    #[doc(hidden)]
    pub fn search(&self, clicks: &Pattern, observer: Observer<'_>) -> Result<Searched> {
        if clicks.is_empty() {
            return Err(Error::NoEntries);
        }
        let (rows, columns) = clicks.shape();
        let rank = self.rank.unwrap_or(Self::USUAL_RANK.min(rows).min(columns));
        check::that("rank", rank, (1..=Singles::WIDEST).contains(&rank), format!("from 1 to {}", Singles::WIDEST))?;
        check::rank("rank", rank, (rows, columns))?;
        // The search holds the factors twice, and the columns' once more. The entries are held three times.
        let bytes = 4.0 * (rank as f64 * (2 * rows + 3 * columns) as f64 + 3.0 * clicks.len() as f64);
        ensure_memory(|| format!("a ranker of rank {rank} for {rows} x {columns}"), bytes)?;
        search::fit(clicks, rank, self.seed, observer)
    }
}
