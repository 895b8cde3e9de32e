//! From entries and settings to a model: scale, tune, fit, and sum up.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::method::Tunable;
use crate::model::Seen;
use crate::predictor::Predictor;
use crate::scaling::{Levels, Scaled};
use crate::tuning::{Choice, Holdout, tune};
use crate::watch::{Watch, interrupted};
use crate::{Event, Method, Model, Parameters, Scaling, Settings, Stage, Summary, Warning};
use mc_linalg::{Error, LowRank, Observed, Result, check, degrees_of_freedom, vector};
use mc_solvers::Fit;
use std::borrow::Cow;
use std::ops::ControlFlow;

/// A fit whose residual is under this share of the data is exact.
const EXACT: f64 = 1e-5;
/// The same, for a solver's own rule, which may stop sooner.
const NEARLY_EXACT: f64 = 1e-3;

pub(crate) fn fit(
    observed: &Observed,
    settings: &Settings,
    callback: &mut dyn FnMut(&Event) -> ControlFlow<()>,
) -> Result<Model> {
    settings.check()?;
    if observed.is_empty() {
        return Err(Error::NoEntries);
    }
    let shape = observed.shape();
    settings.given.rank.map(|rank| check::rank("rank", rank, shape)).transpose()?;
    let mut watch = Watch::new(&settings.limits, settings.seed, callback);
    let levels = Levels::of(observed.values());
    let scaling = settings.scaling.unwrap_or_else(|| Scaling::suited_to(observed, levels));
    let bounds = Bounds::suited_to(observed, scaling, levels).overridden(settings);
    let method = if settings.method == Method::Auto { Method::FanclAcc } else { settings.method };

    let scaled = Scaled::new(Cow::Borrowed(observed), scaling)?;
    let holdout = || Holdout::new(observed, scaling, &bounds, settings.seed);
    let (choice, fit) = solve(method, settings, &scaled.entries, holdout, &mut watch)?;
    let status = fit.status;

    let rank = fit.matrix.rank();
    let (entries, exact) = (observed.len(), is_exact(&scaled.entries, &fit.matrix, EXACT));
    let blocks = Blocks::of(observed);
    let mut warnings = blocks.warnings(observed);
    // A rank that held-out entries chose has shown that it predicts, whatever the count says.
    let unproven = choice.validation.is_none().then_some(rank);
    let claimed = settings.given.rank.or(unproven).map_or(0, |rank| degrees_of_freedom(shape, rank));
    warnings.extend((claimed > entries).then_some(Warning::TooFewEntries { entries, freedom: claimed }));
    warnings.extend(settings.given.rank.filter(|&wanted| rank < wanted).map(Warning::RankNotReached));
    warnings.extend((!status.converged()).then_some(Warning::Unfinished(status)));

    let predictor = Predictor {
        transform: scaled.transform,
        left: fit.matrix.scaled_left(),
        right: fit.matrix.right().clone(),
        blocks: if scaling == Scaling::Raw { Blocks::one(shape) } else { blocks },
        bounds: if exact { Bounds::none(shape.1).overridden(settings) } else { bounds },
    };
    let summary = Summary {
        solver: method,
        status,
        iterations: fit.iterations,
        rank: Some(rank),
        parameters: choice.parameters,
        scaling,
        train_rmse: vector::rms(&predictor.errors(observed)),
        validation: choice.validation,
        singular_values: fit.matrix.singular_values().to_vec(),
        trials: choice.trials,
        warnings,
        history: fit.history,
    };
    Ok(Model { predictor, seen: Seen::of(observed), summary })
}

/// Runs `method` on the scaled `entries`, after choosing what the settings leave out.
fn solve(
    method: Method,
    settings: &Settings,
    entries: &Observed,
    holdout: impl FnOnce() -> Result<Holdout>,
    watch: &mut Watch<'_>,
) -> Result<(Choice, Fit)> {
    let given = Parameters { penalty: method.tunable().family(settings.given.penalty), ..settings.given };
    // A final fit starts cold, so that giving the chosen parameters back gives the same model.
    let cold_fit = |parameters: Parameters, stage: Stage, watch: &mut Watch<'_>| {
        let solver = method.solver(&parameters)?;
        watch.run(stage, parameters.limit(settings.limits), None, |run| solver.solve_with(entries, run))
    };
    if matches!(method.tunable(), Tunable::WeightIfNoisy(_)) && given.lambda.is_none() {
        let fit = cold_fit(given, Stage::Tuning, watch)?;
        if is_exact(entries, &fit.matrix, NEARLY_EXACT.max(settings.limits.tolerance().unwrap_or(0.0))) {
            return Ok((Choice::of(given), fit));
        }
    }

    let choice = tune(method, given, settings.limits, holdout, watch)?;
    let cut_short = watch.interruption(Stage::Tuning).filter(|_| !choice.trials.is_empty());
    let mut fit = cold_fit(choice.parameters, Stage::Fitting, watch)?;
    let misfit = |matrix| vector::norm(&entries.residual(matrix));
    if let Some(best) = choice.matrix.as_ref().filter(|best| interrupted(&fit) && misfit(best) < misfit(&fit.matrix)) {
        fit.matrix = best.clone();
    }
    fit.status = cut_short.unwrap_or(fit.status);
    Ok((choice, fit))
}

/// Whether `matrix` meets the entries to within this share of them, with fewer degrees of freedom than they have.
pub(crate) fn is_exact(entries: &Observed, matrix: &LowRank, share: f64) -> bool {
    degrees_of_freedom(entries.shape(), matrix.rank()) < entries.len()
        && vector::norm(&entries.residual(matrix)) <= share * vector::norm(entries.values())
}
