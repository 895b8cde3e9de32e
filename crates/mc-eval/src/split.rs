//! Holding out some of the entries.

use mc_linalg::internal::check;
use mc_linalg::{Observed, Random, Result};

/// Entries parted in two. Both parts have the shape of the whole.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Split {
    /// The entries to fit.
    pub train: Observed,
    /// The entries held out.
    pub test: Observed,
}

/// Holds out `share` of the entries, to the nearest whole number. Every subset of that size is equally likely.
pub fn split(observed: &Observed, share: f64, seed: u64) -> Result<Split> {
    check::fraction("the share held out", share)?;
    let mut random = Random::new(seed, "split");
    let mut wanted = (share * observed.len() as f64).round() as u64;
    let hold = |remaining: u64| {
        let held = random.below(remaining) < wanted;
        wanted -= u64::from(held);
        held
    };
    let held: Vec<bool> = (1..=observed.len() as u64).rev().map(hold).collect();
    let kept: Vec<bool> = held.iter().map(|held| !held).collect();
    Ok(Split { train: observed.select(&kept), test: observed.select(&held) })
}
