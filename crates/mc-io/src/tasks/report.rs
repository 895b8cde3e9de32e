//! The JSON report.

use super::held_out::HeldOut;
use super::testing::Tested;
use super::work::Seconds;
use crate::saved::LabelledModel;
use mc_model::{FeatureSummary, ListQuality, ListSummary, PenaltyKind, Scaling, Status, Summary, Trial, Validation};
use serde::Serialize;

/// What a fit chose, and how well it did.
#[derive(Debug, Serialize)]
pub struct Report<'a> {
    solver: &'static str,
    reason: Option<&'a str>,
    status: Status,
    rank: Option<usize>,
    iterations: usize,
    rows: usize,
    columns: usize,
    observed: usize,
    penalty: Option<PenaltyKind>,
    lambda: Option<f64>,
    theta: Option<f64>,
    scaling: Scaling,
    seed: u64,
    train_rmse: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    test_rmse: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row_features: Option<FeatureSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column_features: Option<FeatureSummary>,
    validation: Option<Validation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lists: Option<&'a ListSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    test_lists: Option<ListQuality>,
    #[serde(flatten)]
    held_out: HeldOut,
    singular_values: &'a [f64],
    trials: &'a [Trial],
    warnings: &'a [String],
    seconds: Seconds,
}

impl<'a> Report<'a> {
    /// That of a model with ids.
    pub fn of(
        labelled: &'a LabelledModel,
        tested: &Tested,
        seed: u64,
        warnings: &'a [String],
        seconds: Seconds,
    ) -> Self {
        let model = labelled.model();
        Self {
            test_rmse: tested.rmse,
            test_lists: tested.lists,
            row_features: model.row_features(),
            column_features: model.column_features(),
            held_out: HeldOut::of(model.summary(), labelled.columns()),
            ..Self::new(model.summary(), seed, warnings, seconds)
        }
    }

    /// That of a fit without ids, such as a picture's.
    pub fn new(summary: &'a Summary, seed: u64, warnings: &'a [String], seconds: Seconds) -> Self {
        Self {
            solver: summary.solver.name(),
            reason: summary.reason.as_deref(),
            status: summary.status,
            rank: summary.rank,
            iterations: summary.iterations,
            rows: summary.shape.0,
            columns: summary.shape.1,
            observed: summary.entries,
            penalty: summary.parameters.penalty,
            lambda: summary.parameters.lambda,
            theta: summary.parameters.theta,
            scaling: summary.scaling,
            seed,
            train_rmse: summary.train_rmse,
            test_rmse: None,
            row_features: None,
            column_features: None,
            validation: summary.validation,
            lists: summary.lists.as_ref(),
            test_lists: None,
            held_out: HeldOut::default(),
            singular_values: &summary.singular_values,
            trials: &summary.trials,
            warnings,
            seconds,
        }
    }
}
