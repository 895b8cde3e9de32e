//! What a user may fix of the sparse part.

use super::weights::{SPARSE_PENALTY, default_theta};
use crate::options::parameters::Parameters;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use mc_linalg::Result;
use mc_linalg::internal::check;
use mc_solvers::PenaltyKind;
use serde::{Deserialize, Serialize};

/// The solvers that have a robust form.
const SOLVERS: [SolverKind; 5] =
    [SolverKind::Auto, SolverKind::Fancl, SolverKind::FanclAcc, SolverKind::Apg, SolverKind::Gpg];

/// The penalty on the sparse part. Whatever is left out is taken from the data.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SparseSettings {
    #[serde(rename = "parameters")]
    pub(super) given: Parameters,
    pub(super) clustered: bool,
}

impl SparseSettings {
    /// A hard threshold, at a level that follows the noise.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the penalty, which must act on single numbers. The l1 norm is [`PenaltyKind::Nuclear`].
    pub fn with_penalty(self, penalty: PenaltyKind) -> Self {
        Self { given: Parameters { penalty: Some(penalty), ..self.given }, ..self }
    }

    /// Sets its weight.
    pub fn with_lambda(self, lambda: f64) -> Self {
        Self { given: Parameters { lambda: Some(lambda), ..self.given }, ..self }
    }

    /// Sets its shape.
    pub fn with_theta(self, theta: f64) -> Self {
        Self { given: Parameters { theta: Some(theta), ..self.given }, ..self }
    }

    /// Expects [outliers in clusters](mc_solvers::AutoRobustPca::with_clustered_outliers), as a video has them.
    pub fn with_clustered_outliers(self, clustered: bool) -> Self {
        Self { clustered, ..self }
    }

    /// Checks these settings and those of the low-rank part, as far as that can be done without the data.
    pub fn check(&self, low_rank: &Settings) -> Result<()> {
        check::one_of("solver", low_rank.solver.name(), &SOLVERS)?;
        if let Some(lambda) = self.given.lambda {
            check::at_least("sparse-lambda", lambda, 0.0)?;
        }
        // A shape that is left out comes from the data. Any level stands in for that here.
        let kind = self.given.penalty.unwrap_or(SPARSE_PENALTY);
        kind.scalar(self.given.theta.or(default_theta(kind, 1.0, 0)))?;
        low_rank.check()
    }
}
