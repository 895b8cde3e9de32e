//! From entries and settings to a model.

use super::default::{candidates, contest, plain};
use super::lists;
use super::named::low_rank;
use super::training::Training;
use crate::model::fitted::Model;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::table::Category;
use crate::watch::Event;
use mc_linalg::{Observed, Result};
use std::ops::ControlFlow;

impl Model {
    /// Fits the entries, choosing everything from them.
    pub fn fit(observed: &Observed) -> Result<Self> {
        Self::fit_with(observed, &Settings::new())
    }

    /// Fits the entries. What `settings` leaves out is chosen on some of them that are held out, and the model is
    /// then fitted to them all.
    pub fn fit_with(observed: &Observed, settings: &Settings) -> Result<Self> {
        Self::fit_watched(observed, settings, |_| ControlFlow::Continue(()))
    }

    /// [`fit_with`](Self::fit_with), calling `callback` after each step. If that returns `Break`, the fit ends with
    /// the best model so far.
    pub fn fit_watched(
        observed: &Observed,
        settings: &Settings,
        callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Self> {
        Self::fit_table_watched(observed, &[], settings, callback)
    }

    /// [`fit_with`](Self::fit_with), for a table that also has text columns. A mixture uses them, and other solvers
    /// do not.
    ///
    /// ```
    /// use mc_model::{Category, Model, Observed, Settings};
    ///
    /// let is_mouse = |row: usize| row % 3 == 0;
    /// let grams = |row: usize| if is_mouse(row) { 20.0 } else { 300.0 } + (row * row % 7) as f64;
    /// let weights = Observed::from_triplets((60, 1), (1..60).map(|row| (row, 0, grams(row))))?;
    /// let cells = (0..60).map(|row| (row != 1).then_some(if is_mouse(row) { "mouse" } else { "rat" }));
    /// let model = Model::fit_table(&weights, &[Category::new("species", cells)], &Settings::new().with_fill_text(true))?;
    /// assert!(model.predict(0, 0) < 50.0); // far under the mean of 210
    /// assert_eq!(model.label(1, 0).map(|label| label.text), Some("rat"));
    /// # Ok::<(), mc_model::Error>(())
    /// ```
    pub fn fit_table(observed: &Observed, categories: &[Category], settings: &Settings) -> Result<Self> {
        Self::fit_table_watched(observed, categories, settings, |_| ControlFlow::Continue(()))
    }

    /// [`fit_table`](Self::fit_table), with the callback of [`fit_watched`](Self::fit_watched).
    pub fn fit_table_watched(
        observed: &Observed,
        categories: &[Category],
        settings: &Settings,
        mut callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Self> {
        if settings.for_lists {
            return lists::fit(observed, settings, &mut callback);
        }
        let mut training = Training::new(observed, categories, settings, &mut callback)?;
        solve(&mut training)
    }
}

fn solve(training: &mut Training<'_>) -> Result<Model> {
    let solver = if training.needs_mixture() { SolverKind::Mixture } else { training.settings.resolved_solver() };
    if solver == SolverKind::Auto {
        return candidates::choose(training);
    }
    // These are tuned just as the default would tune them, so that the default's choice can be repeated by name.
    if solver == SolverKind::ShrunkAls
        && let Some(model) = plain::by_name(training)?
    {
        return Ok(model);
    }
    match candidates::contestant(solver) {
        Some(contestant) => contest::run(training, &[contestant], None),
        None => low_rank::solve(training, solver)?.into_model(training),
    }
}
