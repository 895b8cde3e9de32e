//! From entries and settings to a model.

use super::default::{candidates, contest};
use super::named::low_rank;
use super::training::Training;
use crate::model::fitted::Model;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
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
        mut callback: impl FnMut(&Event) -> ControlFlow<()>,
    ) -> Result<Self> {
        let mut training = Training::new(observed, settings, &mut callback)?;
        solve(&mut training)
    }
}

fn solve(training: &mut Training<'_>) -> Result<Model> {
    let solver = training.settings.resolved_solver();
    if solver == SolverKind::Auto {
        return candidates::choose(training);
    }
    let solution = match candidates::contestant(solver) {
        // It is tuned just as the default would tune it, so that the default's choice can be repeated by name.
        Some(contestant) => contest::run(training, &[contestant], None)?,
        None => low_rank::solve(training, solver)?,
    };
    solution.into_model(training)
}
