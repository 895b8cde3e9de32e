//! A solver's result on all the entries, and how it becomes a model with its summary.

use super::estimate::Estimate;
use super::exactness::LineTest;
use super::training::Training;
use crate::blocks::Blocks;
use crate::model::bounds::Bounds;
use crate::model::fitted::Model;
use crate::model::kind::Kind;
use crate::model::seen::Seen;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::{ColumnError, Summary, Trial, Validation, Warning};
use crate::transform::Transform;
use mc_linalg::internal::{check, vector};
use mc_linalg::{Result, degrees_of_freedom};

/// A solver's result on all the entries, and how it was chosen.
pub(super) struct Solution {
    pub(super) solver: SolverKind,
    /// Why that solver, if it was chosen from the data.
    pub(super) reason: Option<String>,
    pub(super) selection: Selection,
    pub(super) scaling: Scaling,
    pub(super) transform: Transform,
    pub(super) estimate: Box<dyn Estimate>,
    pub(super) bounds: Bounds,
}

/// The parameters that were selected, and what held-out entries showed on the way.
pub(super) struct Selection {
    pub(super) parameters: Parameters,
    pub(super) validation: Option<Validation>,
    pub(super) column_errors: Vec<ColumnError>,
    /// What standard deviations must be multiplied by.
    pub(super) calibration: f64,
    pub(super) trials: Vec<Trial>,
    /// What the held-out error leaves unsaid.
    pub(super) warning: Option<Warning>,
}

impl Selection {
    /// Parameters that needed no search.
    pub(super) fn given(parameters: Parameters) -> Self {
        Self {
            parameters,
            validation: None,
            column_errors: Vec::new(),
            calibration: 1.0,
            trials: Vec::new(),
            warning: None,
        }
    }
}

impl Solution {
    pub(super) fn into_model(self, training: &Training<'_>) -> Result<Model> {
        self.into_model_by(training, |kind, bounds| match kind {
            Kind::Factors(factors) => factors.predictor.rmse(training.observed, bounds),
            _ => vector::rms(&kind.errors(training.observed, bounds)),
        })
    }

    /// The model, and whether it is one of factors whose errors pass this `test`.
    pub(super) fn into_tested_model(self, training: &Training<'_>, test: &LineTest<'_>) -> Result<(Model, bool)> {
        let mut passes = false;
        let model = self.into_model_by(training, |kind, bounds| {
            let Kind::Factors(factors) = kind else { return vector::rms(&kind.errors(training.observed, bounds)) };
            let (rmse, lost) =
                factors.predictor.rmse_and(training.observed, bounds, |rows, errors| test.lost_in(rows, errors));
            passes = test.passes_with(lost);
            rmse
        })?;
        Ok((model, passes))
    }

    fn into_model_by(self, training: &Training<'_>, rmse: impl FnOnce(&Kind, &Bounds) -> f64) -> Result<Model> {
        let warnings = self.warnings(training);
        let Self { solver, reason, selection, scaling, transform, mut estimate, bounds } = self;
        let observed = training.observed;

        // A raw model is the solver's matrix in every cell, even in empty rows and between blocks.
        let blocks = if training.settings.is_raw() {
            Blocks::one(observed.shape())
        } else {
            estimate.centre(observed);
            training.blocks.clone()
        };
        let kind = estimate.to_kind(transform, scaling, blocks, selection.calibration)?;
        let train_rmse = rmse(&kind, &bounds);
        check::that("the fit's error", train_rmse, train_rmse.is_finite(), "finite; the values are too large")?;

        let fit = estimate.fit();
        let summary = Summary {
            shape: observed.shape(),
            entries: observed.len(),
            solver,
            reason,
            status: fit.status,
            iterations: fit.iterations,
            rank: estimate.rank(),
            parameters: selection.parameters,
            scaling,
            train_rmse,
            validation: selection.validation,
            column_errors: selection.column_errors,
            categories: Vec::new(),
            lists: None,
            singular_values: fit.matrix.singular_values().to_vec(),
            trials: selection.trials,
            warnings,
            history: fit.history.clone(),
        };
        Ok(Model { kind, bounds, seen: Seen::of(observed), summary })
    }

    fn warnings(&self, training: &Training<'_>) -> Vec<Warning> {
        let observed = training.observed;
        let wanted = training.settings.given.rank;
        let reached = self.estimate.rank();
        let mut warnings = training.blocks.warnings(observed);

        // A rank that held-out entries chose has shown that it predicts, whatever the count says.
        let unproven = if self.selection.validation.is_some() { None } else { reached };
        if let Some(rank) = wanted.or(unproven) {
            let freedom = degrees_of_freedom(observed.shape(), rank);
            if freedom > observed.len() {
                warnings.push(Warning::TooFewEntries { entries: observed.len(), freedom });
            }
        }
        if let Some(wanted) = wanted
            && reached.is_none_or(|reached| reached < wanted)
        {
            warnings.push(Warning::RankNotReached(wanted));
        }
        let status = self.estimate.fit().status;
        if !status.converged() {
            warnings.push(Warning::Unfinished(status));
        }
        warnings.extend(self.selection.warning.clone());
        warnings
    }
}
