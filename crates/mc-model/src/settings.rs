//! What a user may fix by hand.

use crate::solver_kind::Tunable;
use crate::{Limits, Parameters, PenaltyKind, Scaling, SolverKind};
use mc_linalg::internal::check;
use mc_linalg::{Error, Result};
use serde::{Deserialize, Serialize};

/// How to fit a [`Model`](crate::Model). Whatever is left out is chosen from the data.
///
/// The penalty, weight, shape and rank apply to the matrix that the solver sees, after [`Scaling`].
///
/// ```
/// use mc_model::{Model, PenaltyKind, Settings, SolverKind};
///
/// let observed = mc_eval::Synthetic::new((40, 30), 2).with_noise(0.1).generate(1)?.observed;
/// let settings = Settings::new().with_solver(SolverKind::FanclAcc).with_penalty(PenaltyKind::Mcp);
/// let tuned = Model::fit_with(&observed, &settings)?;
/// let again = Model::fit_with(&observed, &settings.with_parameters(tuned.summary().parameters))?;
/// assert_eq!(again.predict(3, 4), tuned.predict(3, 4));
/// # Ok::<(), mc_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub(crate) solver: SolverKind,
    #[serde(rename = "parameters")]
    pub(crate) given: Parameters,
    pub(crate) scaling: Option<Scaling>,
    pub(crate) limits: Limits,
    pub(crate) seed: u64,
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
}

impl Settings {
    /// Everything is left to the data.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the solver.
    pub fn with_solver(self, solver: SolverKind) -> Self {
        Self { solver, ..self }
    }

    /// Sets the penalty, for a solver that takes any.
    pub fn with_penalty(self, penalty: PenaltyKind) -> Self {
        Self { given: Parameters { penalty: Some(penalty), ..self.given }, ..self }
    }

    /// Sets the penalty's weight.
    pub fn with_lambda(self, lambda: f64) -> Self {
        Self { given: Parameters { lambda: Some(lambda), ..self.given }, ..self }
    }

    /// Sets the penalty's shape.
    pub fn with_theta(self, theta: f64) -> Self {
        Self { given: Parameters { theta: Some(theta), ..self.given }, ..self }
    }

    /// Sets the rank. A solver with a penalty is capped at it, and a weight that reaches it is preferred.
    pub fn with_rank(self, rank: usize) -> Self {
        Self { given: Parameters { rank: Some(rank), ..self.given }, ..self }
    }

    /// Sets the penalty, weight, shape and rank at once, to those of a [`Summary`](crate::Summary), say.
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        Self { given: parameters, ..self }
    }

    /// Sets how the data is centred and scaled.
    pub fn with_scaling(self, scaling: Scaling) -> Self {
        Self { scaling: Some(scaling), ..self }
    }

    /// Sets the limits. That on time covers the whole fit, its tuning included; the others each run of the solver.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Seeds the choice of held-out entries, and the solver.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the lowest value that is predicted.
    pub fn with_min(self, min: f64) -> Self {
        Self { min: Some(min), ..self }
    }

    /// Sets the highest value that is predicted.
    pub fn with_max(self, max: f64) -> Self {
        Self { max: Some(max), ..self }
    }

    /// The solver, where a penalty, weight or shape turns `Auto` into the solver that takes any.
    pub(crate) fn resolved_solver(&self) -> SolverKind {
        let has_penalty = Parameters { rank: None, ..self.given } != Parameters::default();
        if self.solver == SolverKind::Auto && has_penalty { SolverKind::FanclAcc } else { self.solver }
    }

    /// Checks all that can be checked without the data. Fitting does this too.
    pub fn check(&self) -> Result<()> {
        let Parameters { penalty, lambda, theta, rank } = self.given;
        let tunable = self.solver.tunable();
        let family = tunable.family(penalty);
        let unused = |name: &'static str, value: Option<String>, used: bool| match value.filter(|_| !used) {
            Some(value) => {
                Err(Error::Setting { name, value, expected: format!("left out: {} has no use for it", self.solver) })
            }
            None => Ok(()),
        };
        unused("penalty", penalty.map(|kind| kind.to_string()), family == penalty)?;
        unused("lambda", lambda.map(|value| value.to_string()), family.is_some() || tunable == Tunable::Shrinkage)?;
        unused("theta", theta.map(|value| value.to_string()), tunable.takes_theta())?;
        let has_rank = tunable != Tunable::Shrinkage;
        unused("rank", rank.map(|value| value.to_string()), has_rank)?;
        unused("max-rank", self.limits.max_rank().map(|value| value.to_string()), has_rank)?;
        unused("raw", (self.scaling == Some(Scaling::Raw)).then(|| "given".to_owned()), has_rank)?;

        lambda.map(|lambda| check::at_least("lambda", lambda, 0.0)).transpose()?;
        family.filter(|_| theta.is_some()).map(|family| family.spectral(theta)).transpose()?;
        self.limits.tolerance().map(|tolerance| check::at_least("tolerance", tolerance, 0.0)).transpose()?;
        if let (Some(rank), Some(most)) = (rank, self.limits.max_rank()) {
            check::that("rank", rank, rank <= most, format!("at most the maximum rank, {most}"))?;
        }
        self.min.map(|min| check::that("min", min, min.is_finite(), "finite")).transpose()?;
        self.max.map(|max| check::that("max", max, max.is_finite(), "finite")).transpose()?;
        self.max.zip(self.min).map(|(max, min)| check::at_least("max", max, min)).transpose()?;
        Ok(())
    }
}
