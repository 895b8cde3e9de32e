//! The rank that the entries' spectrum shows, and what a fit of that rank leaves of them.
//!
//! It is found once, by `ShrunkAls`, and each of the default's candidates takes from it what it can use.

pub(super) mod offsets;
mod residual;

use super::noise::{EXACT, edge, noise_of_run};
use crate::options::settings::Settings;
use crate::watch::{Stage, Watch};
use mc_linalg::internal::{Remainder, vector};
use mc_linalg::{Observed, Result, degrees_of_freedom};
use mc_solvers::{Fit, Limits, ShrunkAls};
use residual::Residual;

/// With fewer entries, the noise's largest singular value is too uncertain, and every other search is cheap.
const FEWEST_ENTRIES: usize = 10_000;
/// This share of the entries is held out, but between so many of them, and never more than the last share.
const HELD_SHARE: f64 = 0.02;
const HELD_ENTRIES: (f64, f64) = (2000.0, 20_000.0);
const MOST_HELD_SHARE: f64 = 0.1;
/// With this many entries for each degree of freedom, a direction that the fit lacks would stand out of its residual.
/// The second number does if there is a gap.
const AMPLE_OVERSAMPLING: (f64, f64) = (2.2, 1.5);
/// The spectrum has a gap if its weakest direction is this many times the largest that the noise could have.
const GAP: f64 = 1.5;
/// A direction that has been shrunk to under this share of that value was hardly told from the noise.
const HARDLY_TOLD: f64 = 0.75;
/// A residual with a higher kurtosis may be that of a few lines that the fit has yet to meet.
const NOISE_KURTOSIS: f64 = 10.0;
/// Above this rank, a step that costs its square for each entry is dear.
pub(super) const HIGH_RANK: usize = 32;
/// Held-out entries of exact data are met to this share of their size.
const HELD_MET: f64 = 5e-7;

/// A fit to all but a few entries, at the rank that they support.
pub(super) struct Spectrum {
    /// What it was fitted to. Those of a sample of the data are not kept.
    pub(super) entries: Option<Remainder>,
    pub(super) count: usize,
    pub(super) fit: Fit,
    /// The standard deviation of what it leaves.
    pub(super) noise: f64,
    pub(super) leftover: Leftover,
}

/// What the fit leaves of the entries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Leftover {
    /// So little that they may be exact.
    Nothing,
    /// Noise, which is *plain* if it has one level, light tails, and no likeness between neighbours.
    Noise { is_plain: bool },
    /// The run did not settle, or the entries are too few to tell.
    Unclear,
}

impl Spectrum {
    pub(super) fn suits(entries: &Observed) -> bool {
        entries.len() >= FEWEST_ENTRIES
    }

    pub(super) fn find(all: &Observed, settings: &Settings, watch: &mut Watch<'_>) -> Result<Self> {
        let count = all.len() as f64;
        let held = (HELD_SHARE * count).clamp(HELD_ENTRIES.0, HELD_ENTRIES.1).min(MOST_HELD_SHARE * count);
        let entries = Remainder::by_hash(all, held / count, settings.seed);
        let solver = ShrunkAls::new();
        let limits = with_room_to_search(settings);
        let fit = watch.run(Stage::Tuning, limits, None, |run| solver.solve_remainder(&entries, run))?;
        let noise = noise_of_run(&fit, entries.len());
        let mut spectrum = Self { entries: None, count: entries.len(), fit, noise, leftover: Leftover::Unclear };
        spectrum.leftover = spectrum.judge(&entries, limits.max_rank(), limits.tolerance().unwrap_or(0.0));
        Ok(Self { entries: Some(entries), ..spectrum })
    }

    /// The same, as what a sample says of the data that it was taken from.
    pub(super) fn of_sample(&self) -> Self {
        Self { entries: None, fit: self.fit.clone(), ..*self }
    }

    fn judge(&self, entries: &Remainder, most: Option<usize>, tolerance: f64) -> Leftover {
        let fit = &self.fit;
        let rank = fit.matrix.rank();
        if fit.history.last().is_some_and(|last| last.relative_residual <= EXACT.max(tolerance)) {
            return Leftover::Nothing;
        }
        let oversampling = entries.len() as f64 / degrees_of_freedom(entries.shape(), rank.max(1)) as f64;
        let is_ample = oversampling > if self.has_gap() { AMPLE_OVERSAMPLING.1 } else { AMPLE_OVERSAMPLING.0 };
        if !fit.status.converged() || !is_ample || most == Some(rank) {
            return Leftover::Unclear;
        }
        let residual = Residual::sample(entries, &fit.matrix, self.noise);
        if residual.kurtosis() > NOISE_KURTOSIS && rank <= HIGH_RANK {
            return Leftover::Unclear;
        }
        Leftover::Noise { is_plain: oversampling > AMPLE_OVERSAMPLING.0 && residual.is_plain() }
    }

    /// The largest singular value that its noise could have.
    pub(super) fn edge(&self) -> f64 {
        edge(self.noise, self.fit.matrix.shape(), self.count)
    }

    /// Whether even its weakest direction stands well clear of the noise.
    pub(super) fn has_gap(&self) -> bool {
        self.fit.matrix.singular_values().last().is_some_and(|&weakest| weakest > GAP * self.edge())
    }

    /// Whether its directions go on down to the noise, or it has none.
    pub(super) fn runs_into_noise(&self) -> bool {
        self.fit.matrix.singular_values().last().is_none_or(|&weakest| weakest < HARDLY_TOLD * self.edge())
    }

    /// Whether it meets the entries that were held out, to within single precision or this tolerance.
    pub(super) fn meets_held(&self, tolerance: f64) -> bool {
        let Some(held) = self.entries.as_ref().map(Remainder::held) else { return false };
        vector::norm(&held.residual(&self.fit.matrix)) <= HELD_MET.max(tolerance) * vector::norm(held.values())
    }
}

/// A rank that is given does not steer the search, so that the one that was found, given back, gives the same model.
/// It only keeps the search from going far past it.
pub(super) fn with_room_to_search(settings: &Settings) -> Limits {
    let room = settings.given.rank.map(|rank| 2 * rank + 16);
    match room.into_iter().chain(settings.limits.max_rank()).min() {
        Some(most) => settings.limits.with_max_rank(most),
        None => settings.limits,
    }
}
