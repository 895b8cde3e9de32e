//! One fit under way.

use super::bounds;
use super::scaling::scaled::{Scaled, suitable_scaling};
use super::scaling::stats::{ColumnStats, column_stats};
use crate::blocks::Blocks;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use crate::watch::{Callback, Watch};
use mc_linalg::{Error, Observed, Result};

/// The entries and the settings, what has been measured of the entries, and the clock.
pub(super) struct Training<'a> {
    pub(super) observed: &'a Observed,
    pub(super) settings: &'a Settings,
    pub(super) stats: Vec<ColumnStats>,
    pub(super) levels: Option<Levels>,
    pub(super) blocks: Blocks,
    /// The rank of a fit that met the entries as a whole but was not exact, once one has been found.
    pub(super) nearly_exact_rank: Option<usize>,
    pub(super) watch: Watch<'a>,
}

impl<'a> Training<'a> {
    /// Checks the settings against the entries, and starts the clock.
    pub(super) fn new(observed: &'a Observed, settings: &'a Settings, callback: Callback<'a>) -> Result<Self> {
        settings.check()?;
        if observed.is_empty() {
            return Err(Error::NoEntries);
        }
        settings.check_rank(observed.shape())?;
        let watch = Watch::new(&settings.limits, settings.seed, callback);
        Ok(Self {
            observed,
            settings,
            stats: column_stats(observed),
            levels: Levels::of(observed.values()),
            blocks: Blocks::of(observed),
            nearly_exact_rank: None,
            watch,
        })
    }

    /// The scaling that the user gave, or else the one that suits the data.
    pub(super) fn scaling(&self) -> Scaling {
        self.settings.scaling.unwrap_or_else(|| suitable_scaling(self.observed, &self.stats, self.levels))
    }

    /// All the entries, as a solver sees them.
    pub(super) fn scaled(&self, scaling: Scaling) -> Result<Scaled> {
        Scaled::new(self.observed, &self.stats, scaling)
    }

    /// The bounds that suit the data, but for those that the user gave.
    pub(super) fn bounds(&self, scaling: Scaling) -> Bounds {
        let mut suitable = bounds::suited_to(self.observed, &self.stats, scaling, self.levels);
        if scaling != Scaling::Raw && !self.settings.is_picture {
            bounds::narrow_to_own_levels(&mut suitable, self.observed, &self.stats, scaling, self.levels);
        }
        bounds::overridden(suitable, self.settings)
    }

    /// An exact fit is clipped only where the user says so.
    pub(super) fn exact_bounds(&self) -> Bounds {
        bounds::overridden(Bounds::none(self.observed.shape().1), self.settings)
    }
}
