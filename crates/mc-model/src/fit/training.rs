//! One fit under way.

use super::bounds;
use super::profile::Profile;
use super::sampling::sample_size;
use super::scaling::scaled::{TABLE_DENSITY, TrainingSet, suitable_scaling, transform_of};
use super::scaling::stats::{ColumnStats, column_stats};
use super::spectrum::Spectrum;
use crate::blocks::Blocks;
use crate::levels::Levels;
use crate::model::bounds::Bounds;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::table::Category;
use crate::watch::{Callback, Watch};
use mc_linalg::internal::Remainder;
use mc_linalg::internal::check;
use mc_linalg::{Error, Observed, Result};
use std::rc::Rc;

/// A matrix with more rows and more columns than this, or more cells in its sample, is left to factors.
const LARGEST_USUAL_SIDE: usize = 1000;
const MOST_CELLS: usize = 10_000_000;

/// The entries and the settings, what has been measured of the entries, and the clock.
pub(super) struct Training<'a> {
    pub(super) observed: &'a Observed,
    pub(super) categories: &'a [Category],
    pub(super) settings: &'a Settings,
    pub(super) stats: Vec<ColumnStats>,
    pub(super) levels: Option<Levels>,
    pub(super) blocks: Blocks,
    /// The rank of a fit that met the entries as a whole but was not exact, once one has been found.
    pub(super) nearly_exact_rank: Option<usize>,
    /// What the search for a rank found, once it has been made.
    pub(super) spectrum: Option<Rc<Spectrum>>,
    /// It is made for a table, once a contest is due.
    pub(super) profile: Option<Rc<Profile>>,
    pub(super) watch: Watch<'a>,
}

impl<'a> Training<'a> {
    /// Checks the settings against the entries, and starts the clock.
    pub(super) fn new(
        observed: &'a Observed,
        categories: &'a [Category],
        settings: &'a Settings,
        callback: Callback<'a>,
    ) -> Result<Self> {
        settings.check()?;
        if observed.is_empty() {
            return Err(Error::NoEntries);
        }
        settings.check_rank(observed.shape())?;
        check_rows(categories, observed)?;
        let watch = Watch::new(&settings.limits, settings.seed, callback);
        Ok(Self {
            observed,
            categories,
            settings,
            stats: column_stats(observed),
            levels: Levels::of(observed.values()),
            blocks: Blocks::of(observed),
            nearly_exact_rank: None,
            spectrum: None,
            profile: None,
            watch,
        })
    }

    /// Whether the entries are dense enough for each column to be measured, and the columns are not places in a
    /// picture.
    pub(super) fn is_table(&self) -> bool {
        self.observed.density() >= TABLE_DENSITY && !self.settings.is_picture
    }

    /// Whether only a mixture will do.
    pub(super) fn needs_mixture(&self) -> bool {
        let has_wild_values = self.profile.as_ref().is_some_and(|profile| !profile.wild_columns.is_empty());
        let fills_text = self.settings.fill_text && !self.categories.is_empty();
        self.settings.solver == SolverKind::Mixture || fills_text || has_wild_values
    }

    /// Makes the profile, if the entries are a table that is small enough to hold whole.
    pub(super) fn look_at_table(&mut self) -> Result<()> {
        let (rows, columns) = self.observed.shape();
        let is_small = rows.min(columns) <= LARGEST_USUAL_SIDE && sample_size(self.observed) * columns <= MOST_CELLS;
        let is_wanted = self.needs_mixture() || (self.is_table() && is_small && !self.settings.is_raw());
        if is_wanted && self.profile.is_none() {
            let may_be_mixture = matches!(self.settings.solver, SolverKind::Auto | SolverKind::Mixture)
                && self.settings.capped_limits().max_rank().is_none()
                && !self.settings.side_features;
            self.profile = Some(Rc::new(Profile::of(self.observed, &self.stats, self.settings, may_be_mixture)?));
        }
        Ok(())
    }

    /// The scaling that the user gave, or else the one that suits the data.
    pub(super) fn scaling(&self) -> Scaling {
        self.settings.scaling.unwrap_or_else(|| suitable_scaling(self.observed, &self.stats, self.levels))
    }

    /// All the entries, under this scaling.
    pub(super) fn all(&self, scaling: Scaling) -> TrainingSet {
        TrainingSet::new(Remainder::whole(self.observed), transform_of(self.observed, &self.stats, scaling))
    }

    /// The bounds that suit the data, but for those that the user gave.
    pub(super) fn bounds(&self, scaling: Scaling) -> Bounds {
        let mut suitable = if self.profile.as_ref().is_some_and(|profile| profile.has_no_ranges()) {
            bounds::common_to_all(&self.stats, self.levels)
        } else {
            bounds::suited_to(self.observed, &self.stats, scaling, self.levels)
        };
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

/// Checks that each category has a cell for each row.
pub(super) fn check_rows(categories: &[Category], observed: &Observed) -> Result<()> {
    for category in categories {
        check::equal("the number of a category's rows", category.rows(), observed.shape().0)?;
    }
    Ok(())
}
