//! Robust PCA with whatever is left out taken from the data.

use super::parts::Parts;
use super::scaling::{Centring, scale};
use super::sparse_settings::SparseSettings;
use super::weights::{self, NoiseLevels};
use crate::options::parameters::Parameters;
use crate::options::settings::Settings;
use crate::options::solver_kind::SolverKind;
use crate::watch::{Event, Stage, Watch};
use mc_linalg::{Observed, Result};
use mc_solvers::{AutoRobustPca, Fancl, RobustPca, RobustSolver, Separation, Svd};
use std::ops::ControlFlow;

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
/// weights for [`RobustPca`]. Columns are scaled only if their sizes or spreads differ widely.
pub fn separate_with(
    observed: &Observed,
    settings: &Settings,
    sparse: &SparseSettings,
    mut callback: impl FnMut(&Event) -> ControlFlow<()>,
) -> Result<Parts> {
    sparse.check(settings)?;
    settings.check_rank(observed.shape())?;
    let mut solver = settings.resolved_solver();
    if solver == SolverKind::Auto && sparse.given != Parameters::default() {
        solver = SolverKind::FanclAcc;
    }
    let centring = if solver == SolverKind::Auto { Centring::FarLevels } else { Centring::All };
    let (transform, entries) = scale(observed, settings, centring)?;
    let mut watch = Watch::new(&settings.limits, settings.seed, &mut callback);
    let mut run = |separator: &dyn RobustSolver, stage| {
        watch.run(stage, settings.capped_limits(), None, |run| separator.separate_with(&entries, run))
    };

    let automatic = AutoRobustPca::new().with_clustered_outliers(sparse.clustered);
    let mut parameters = settings.given;
    let mut sparse_parameters = sparse.given;
    let separation = if solver == SolverKind::Auto {
        run(&automatic, Stage::Fitting)?
    } else {
        parameters.penalty = solver.tunable().family(parameters.penalty);
        let levels = if weights::are_complete(parameters, sparse_parameters) {
            NoiseLevels::default()
        } else {
            NoiseLevels::of(&run(&automatic, Stage::Tuning)?)
        };
        parameters = levels.complete_low_rank(parameters)?;
        sparse_parameters = levels.complete_sparse(sparse_parameters)?;
        run(&*build(solver, parameters, sparse_parameters)?, Stage::Fitting)?
    };

    let Separation { fit, sparse: outliers, .. } = separation;
    Ok(Parts {
        sparse: outliers.map(|_, column, size| size * transform.column_scales[column])?,
        solver,
        status: fit.status,
        parameters,
        sparse_parameters,
        history: fit.history,
        matrix: fit.matrix,
        transform,
        bounds: settings.range(),
    })
}

/// The robust form of `solver`, given every parameter of both parts.
fn build(solver: SolverKind, low_rank: Parameters, sparse: Parameters) -> Result<Box<dyn RobustSolver>> {
    let penalty = low_rank.penalty.unwrap_or_default().spectral(low_rank.theta)?;
    let weight = low_rank.lambda.unwrap_or_default();
    let low_rank_solver = match solver {
        SolverKind::Fancl => Fancl::new(penalty, weight),
        SolverKind::Gpg => Fancl::new(penalty, weight).with_svd(Svd::Full),
        SolverKind::Apg => Fancl::accelerated(penalty, weight).with_svd(Svd::Lanczos),
        _ => Fancl::accelerated(penalty, weight),
    };
    let sparse_penalty = sparse.penalty.unwrap_or_default().scalar(sparse.theta)?;
    Ok(Box::new(RobustPca::new(low_rank_solver, sparse_penalty, sparse.lambda.unwrap_or_default())))
}
