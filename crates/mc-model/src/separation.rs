//! Robust PCA with whatever is left out taken from the data.

use crate::robust::robust_transform;
use crate::transform::Transform;
use crate::watch::Watch;
use crate::{Event, Parameters, PenaltyKind, Record, Scaling, Settings, SolverKind, Stage, Status};
use mc_linalg::internal::check;
use mc_linalg::{Error, LowRank, Observed, Result};
use mc_solvers::{AutoRobustPca, Fancl, RobustPca, RobustSolver, Separation, Svd};
use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

/// The penalty on the sparse part. Whatever is left out is taken from the data.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SparseSettings {
    #[serde(rename = "parameters")]
    given: Parameters,
    clustered: bool,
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

    /// Expects [outliers in clusters](AutoRobustPca::with_clustered_outliers), as a video has them.
    pub fn with_clustered_outliers(self, clustered: bool) -> Self {
        Self { clustered, ..self }
    }

    /// Checks these settings and those of the low-rank part, as far as that can be done without the data.
    pub fn check(&self, low_rank: &Settings) -> Result<()> {
        check::one_of(
            "solver",
            low_rank.solver.name(),
            &[SolverKind::Auto, SolverKind::Fancl, SolverKind::FanclAcc, SolverKind::Apg, SolverKind::Gpg],
        )?;
        self.given.lambda.map(|lambda| check::at_least("sparse-lambda", lambda, 0.0)).transpose()?;
        let kind = self.given.penalty.unwrap_or(PenaltyKind::Hard);
        kind.scalar(self.given.theta.or(default_theta(kind, 1.0, 0)))?;
        low_rank.check()
    }
}

/// A matrix parted into a low-rank one and outliers. What is left over is noise.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Parts {
    /// The outliers: the entries of the sparse part that are not zero.
    pub sparse: Observed,
    /// The solver, which is [`SolverKind::Auto`] for [`AutoRobustPca`].
    pub solver: SolverKind,
    /// How its run ended.
    pub status: Status,
    /// What it was told of the low-rank part.
    pub parameters: Parameters,
    /// What it was told of the sparse part.
    pub sparse_parameters: Parameters,
    /// A record of each of its steps.
    pub history: Vec<Record>,
    matrix: LowRank,
    transform: Transform,
    bounds: (f64, f64),
}

impl Parts {
    /// The rank of the low-rank part.
    pub fn rank(&self) -> usize {
        self.matrix.rank()
    }

    /// The singular values of the low-rank part, as the solver saw it.
    pub fn singular_values(&self) -> &[f64] {
        self.matrix.singular_values()
    }

    /// One cell of the low-rank part, or an error if it is outside the matrix.
    pub fn low_rank(&self, row: usize, column: usize) -> Result<f64, Error> {
        let value = self.matrix.checked_get(row, column)? * self.transform.column_scales[column]
            + self.transform.column_offsets[column];
        Ok(value.clamp(self.bounds.0, self.bounds.1))
    }
}

/// Robust PCA: parts the entries into a low-rank matrix, outliers and noise, choosing everything from them.
///
/// ```
/// let recipe = mc_eval::Synthetic::new((100, 80), 2).with_density(1.0).with_noise(0.1);
/// let problem = mc_eval::corrupted(&recipe, 0.01, 1)?;
/// let parts = mc_model::separate(&problem.observed)?;
/// assert_eq!((parts.rank(), parts.sparse.len()), (2, 80));
/// assert!((parts.low_rank(3, 4)? - problem.truth.get(3, 4)).abs() < 0.1);
/// # Ok::<(), mc_model::Error>(())
/// ```
pub fn separate(observed: &Observed) -> Result<Parts> {
    separate_with(observed, &Settings::new(), &SparseSettings::new(), |_| ControlFlow::Continue(()))
}

/// [`separate`] with settings, calling `callback` after each step. That ends the run by returning `Break`.
///
/// With no penalty, weight or solver given, this is [`AutoRobustPca`]. Otherwise that supplies any missing
/// weights for [`RobustPca`]. Columns are centred and scaled only if their sizes differ widely.
pub fn separate_with(
    observed: &Observed,
    settings: &Settings,
    sparse: &SparseSettings,
    mut callback: impl FnMut(&Event) -> ControlFlow<()>,
) -> Result<Parts> {
    sparse.check(settings)?;
    let untold = AutoRobustPca::new().with_clustered_outliers(sparse.clustered);
    let (given, sparse) = (settings.given, sparse.given);
    given.rank.map(|rank| check::rank("rank", rank, observed.shape())).transpose()?;
    let (transform, entries) = match robust_transform(observed).filter(|_| settings.scaling != Some(Scaling::Raw)) {
        Some(transform) => {
            let entries = transform.apply(observed)?;
            (transform, entries)
        }
        None => (Transform::uniform(observed.shape(), 0.0, 1.0), observed.clone()),
    };
    let mut watch = Watch::new(&settings.limits, settings.seed, &mut callback);
    let mut run = |separator: &dyn RobustSolver, stage| {
        watch.run(stage, given.limit(settings.limits), None, |run| separator.separate_with(&entries, run))
    };

    let automatic = settings.solver == SolverKind::Auto
        && [Parameters { rank: None, ..given }, sparse] == [Parameters::default(); 2];
    let (solver, parameters, sparse_parameters, separation) = if automatic {
        (SolverKind::Auto, given, sparse, run(&untold, Stage::Fitting)?)
    } else {
        let given = Parameters { penalty: settings.solver.tunable().family(given.penalty), ..given };
        let (parameters, sparse) = complete(given, sparse, || run(&untold, Stage::Tuning))?;
        let solver = if settings.solver == SolverKind::Auto { SolverKind::FanclAcc } else { settings.solver };
        let (penalty, weight) =
            (parameters.penalty.unwrap_or_default().spectral(parameters.theta)?, parameters.lambda.unwrap_or_default());
        let low_rank = match solver {
            SolverKind::Fancl => Fancl::new(penalty, weight),
            SolverKind::Gpg => Fancl::new(penalty, weight).with_svd(Svd::Full),
            SolverKind::Apg => Fancl::accelerated(penalty, weight).with_svd(Svd::Lanczos),
            _ => Fancl::accelerated(penalty, weight),
        };
        let penalty = sparse.penalty.unwrap_or_default().scalar(sparse.theta)?;
        (
            solver,
            parameters,
            sparse,
            run(&RobustPca::new(low_rank, penalty, sparse.lambda.unwrap_or_default()), Stage::Fitting)?,
        )
    };

    let Separation { fit, sparse, .. } = separation;
    let sparse = sparse.map(|_, column, size| size * transform.column_scales[column])?;
    let bounds = (settings.min.unwrap_or(f64::NEG_INFINITY), settings.max.unwrap_or(f64::INFINITY));
    Ok(Parts {
        sparse,
        solver,
        status: fit.status,
        parameters,
        sparse_parameters,
        history: fit.history,
        matrix: fit.matrix,
        transform,
        bounds,
    })
}

/// Fills in both parts' parameters. `measure` finds the noise's level, and is called only if that is needed.
fn complete(
    given: Parameters,
    sparse: Parameters,
    measure: impl FnOnce() -> Result<Separation>,
) -> Result<(Parameters, Parameters)> {
    let (kind, sparse_kind) = (given.penalty.unwrap_or_default(), sparse.penalty.unwrap_or(PenaltyKind::Hard));
    let open =
        |kind: PenaltyKind, part: Parameters| part.lambda.is_none() || (part.theta.is_none() && kind.has_shape());
    let measured = (open(kind, given) || open(sparse_kind, sparse)).then(measure).transpose()?;
    let (cutoff, threshold, rank) =
        measured.map_or((0.0, 0.0, 0), |noise| (noise.cutoff, noise.threshold, noise.fit.matrix.rank()));
    let at = |kind: PenaltyKind, part: Parameters, level: f64| {
        let theta = part.theta.or(default_theta(kind, level.max(f64::MIN_POSITIVE), rank));
        let lambda = part.lambda.unwrap_or(kind.spectral(theta)?.weight_for_cutoff(level, 1.0));
        Ok::<_, Error>(Parameters { penalty: Some(kind), lambda: Some(lambda), theta, ..part })
    };
    // Under the l1 norm every outlier keeps pulling with the whole threshold, so a lower one fits better.
    let threshold = if sparse_kind == PenaltyKind::Nuclear { threshold * 2.0 / 3.0 } else { threshold };
    Ok((at(kind, given, cutoff)?, at(sparse_kind, sparse, threshold)?))
}

/// A shape that leaves values well above `level` nearly unshrunk.
fn default_theta(kind: PenaltyKind, level: f64, rank: usize) -> Option<f64> {
    kind.has_shape().then_some(match kind {
        PenaltyKind::Tnn => rank as f64,
        PenaltyKind::Lq => 0.2,
        PenaltyKind::Scad | PenaltyKind::Mcp => 3.7,
        PenaltyKind::Log => level.recip(),
        PenaltyKind::Lsp => level,
        _ => 2.0 * level,
    })
}
