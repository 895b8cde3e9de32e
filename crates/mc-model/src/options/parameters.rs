//! What a solver is told.

use mc_solvers::{Limits, PenaltyKind};
use serde::{Deserialize, Serialize};

/// What a solver is told. A parameter that it has no use for is `None`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Parameters {
    /// The penalty.
    pub penalty: Option<PenaltyKind>,
    /// Its weight.
    pub lambda: Option<f64>,
    /// Its shape.
    pub theta: Option<f64>,
    /// The rank.
    pub rank: Option<usize>,
}

impl Parameters {
    /// `limits`, with the rank as a cap.
    pub(crate) fn limit(&self, limits: Limits) -> Limits {
        self.rank.map_or(limits, |rank| limits.with_max_rank(rank))
    }

    /// Whether a penalty, its weight or its shape is set.
    pub(crate) fn speak_of_a_penalty(&self) -> bool {
        self.penalty.is_some() || self.lambda.is_some() || self.theta.is_some()
    }
}
