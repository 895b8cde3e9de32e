//! What a user may fix by hand.

use super::feedback::Feedback;
use super::parameters::Parameters;
use super::scaling::Scaling;
use super::solver_kind::{SolverKind, Tunable, ranker_by_name};
use mc_linalg::internal::check;
use mc_linalg::{Error, Result};
use mc_solvers::{Limits, PenaltyKind};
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
    #[serde(skip_serializing_if = "is_false")]
    pub(crate) unordered: bool,
    #[serde(skip_serializing_if = "is_false")]
    pub(crate) fill_text: bool,
    #[serde(skip_serializing_if = "is_false")]
    pub(crate) side_features: bool,
    #[serde(skip_serializing_if = "is_false")]
    pub(crate) for_lists: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) feedback: Option<Feedback>,
    /// The columns are places in a picture, so the range of one says nothing about its gaps.
    #[serde(skip)]
    pub(crate) is_picture: bool,
    /// The model is only for new rows, so nothing is tried that needs the other rows to fill one.
    #[serde(skip)]
    pub(crate) is_row_by_row: bool,
}

fn is_false(flag: &bool) -> bool {
    !flag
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

    /// With `true`, the order of a table's rows and columns plays no part, even where neighbours would help.
    pub fn with_unordered(self, unordered: bool) -> Self {
        Self { unordered, ..self }
    }

    /// With `true`, a table that has categories gets a fit that can [fill them](crate::Model::label), even if another
    /// would fill its numbers better.
    pub fn with_fill_text(self, fill_text: bool) -> Self {
        Self { fill_text, ..self }
    }

    /// With `true`, the fit is one that can then be given [`Features`](crate::Features). That is any but a mixture.
    pub fn with_side_features(self, side_features: bool) -> Self {
        Self { side_features, ..self }
    }

    /// Tries only what fills each row from its own values, as the rows of another fold must be filled.
    #[doc(hidden)]
    pub fn row_by_row(self) -> Self {
        Self { is_row_by_row: true, unordered: true, ..self }
    }

    /// Whether text is to be filled.
    #[doc(hidden)]
    pub fn fills_text(&self) -> bool {
        self.fill_text
    }

    /// Whether the order of rows and columns plays no part.
    #[doc(hidden)]
    pub fn is_unordered(&self) -> bool {
        self.unordered
    }

    /// The seed of all that is random.
    #[doc(hidden)]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether features are to follow the fit.
    #[doc(hidden)]
    pub fn expects_features(&self) -> bool {
        self.side_features
    }

    /// Fits a model for [lists](crate::Lists) of what each row would choose next, and not for the values in its gaps.
    ///
    /// It is a [`Ranker`](mc_solvers::Ranker). For ratings, its scores are lowered by the chance of not liking. Of the
    /// other settings it takes the rank, the seed, and the limits on the rank, the sweeps and the time.
    pub fn for_lists(self) -> Self {
        Self { for_lists: true, ..self }
    }

    /// Says what the values mean [for lists](Self::for_lists), where [`Feedback::of`] would guess wrong.
    pub fn with_feedback(self, feedback: Feedback) -> Self {
        Self { feedback: Some(feedback), ..self }
    }

    /// The solver, where a penalty, weight or shape turns `Auto` into the solver that takes any.
    pub(crate) fn resolved_solver(&self) -> SolverKind {
        let has_penalty = self.given.speak_of_a_penalty();
        if self.solver == SolverKind::Auto && has_penalty { SolverKind::FanclAcc } else { self.solver }
    }

    /// The limits on each run of a solver, with the given rank as a cap.
    pub(crate) fn capped_limits(&self) -> Limits {
        self.given.limit(self.limits)
    }

    pub(crate) fn is_raw(&self) -> bool {
        self.scaling == Some(Scaling::Raw)
    }

    /// The lowest and the highest value that the user allows.
    pub(crate) fn range(&self) -> (f64, f64) {
        (self.min.unwrap_or(f64::NEG_INFINITY), self.max.unwrap_or(f64::INFINITY))
    }

    /// Checks all that can be checked without the data. Fitting does this too.
    pub fn check(&self) -> Result<()> {
        if self.for_lists {
            self.check_all_suit_lists()?;
        } else {
            self.check_all_are_used()?;
        }
        self.check_ranges()
    }

    fn check_all_suit_lists(&self) -> Result<()> {
        let Parameters { penalty, lambda, theta, .. } = self.given;
        let is_named = self.solver != SolverKind::Auto;
        self.refuse("solver", is_named.then_some(self.solver))?;
        self.refuse("penalty", penalty)?;
        for (name, value) in [("lambda", lambda), ("theta", theta), ("min", self.min), ("max", self.max)] {
            self.refuse(name, value)?;
        }
        self.refuse("tolerance", self.limits.tolerance())?;
        self.refuse(if self.is_raw() { "raw" } else { "scaling" }, self.scaling.map(|_| "given"))?;
        self.refuse("fill-text", self.fill_text.then_some("given"))
    }

    fn check_all_are_used(&self) -> Result<()> {
        let Parameters { penalty, lambda, theta, rank } = self.given;
        if self.solver == SolverKind::Ranker {
            return Err(ranker_by_name());
        }
        self.refuse("feedback", self.feedback)?;
        let tunable = self.solver.tunable();
        let family = tunable.family(penalty);
        if family != penalty {
            self.refuse("penalty", penalty)?;
        }
        if family.is_none() && tunable != Tunable::Shrinkage {
            self.refuse("lambda", lambda)?;
        }
        if !tunable.takes_theta() {
            self.refuse("theta", theta)?;
        }
        if self.fill_text && self.resolved_solver() != SolverKind::Mixture && self.resolved_solver() != SolverKind::Auto
        {
            return Err(Error::Setting {
                name: "fill-text",
                value: "given".into(),
                expected: "left out: only the solver mixture fills text".into(),
            });
        }
        if self.side_features && (self.fill_text || self.solver == SolverKind::Mixture) {
            let (name, value) = if self.fill_text { ("fill-text", "given") } else { ("solver", "mixture") };
            let expected = "left out: a mixture cannot take features of rows or columns".into();
            return Err(Error::Setting { name, value: value.into(), expected });
        }
        if matches!(tunable, Tunable::Shrinkage | Tunable::Blend) || self.fill_text {
            self.refuse("rank", rank)?;
            self.refuse("max-rank", self.limits.max_rank())?;
            self.refuse("raw", self.is_raw().then_some("given"))?;
        }
        Ok(())
    }

    /// An error if this setting, which the solver has no use for, has a value.
    fn refuse(&self, name: &'static str, value: Option<impl ToString>) -> Result<()> {
        let Some(value) = value else { return Ok(()) };
        let solver = if self.fill_text { SolverKind::Mixture } else { self.solver };
        let user = if self.for_lists { "a fit for lists" } else { solver.name() };
        let expected = format!("left out: {user} has no use for it");
        Err(Error::Setting { name, value: value.to_string(), expected })
    }

    fn check_ranges(&self) -> Result<()> {
        let Parameters { penalty, lambda, theta, rank } = self.given;
        if let Some(lambda) = lambda {
            check::at_least("lambda", lambda, 0.0)?;
        }
        if let (Some(family), Some(_)) = (self.solver.tunable().family(penalty), theta) {
            family.spectral(theta)?;
        }
        if let Some(tolerance) = self.limits.tolerance() {
            check::at_least("tolerance", tolerance, 0.0)?;
        }
        if let (Some(rank), Some(most)) = (rank, self.limits.max_rank()) {
            check::that("rank", rank, rank <= most, format!("at most the maximum rank, {most}"))?;
        }
        if let Some(min) = self.min {
            check::that("min", min, min.is_finite(), "finite")?;
        }
        if let Some(max) = self.max {
            check::that("max", max, max.is_finite(), "finite")?;
        }
        if let (Some(min), Some(max)) = (self.min, self.max) {
            check::at_least("max", max, min)?;
        }
        Ok(())
    }

    /// Checks the rank against the matrix.
    pub(crate) fn check_rank(&self, shape: (usize, usize)) -> Result<()> {
        if let Some(rank) = self.given.rank {
            check::rank("rank", rank, shape)?;
        }
        Ok(())
    }
}
