//! From entries and settings to a model: scale, tune, fit, and sum up.

use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::model::Seen;
use crate::predictor::Predictor;
use crate::scaling::{Levels, Scaled};
use crate::tuning::{Holdout, tune};
use crate::watch::{Watch, interrupted};
use crate::{Event, Method, Model, Scaling, Settings, Stage, Summary, Warning};
use mc_linalg::{Error, Observed, Result, check, vector};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// A fit whose residual is under this share of the data is exact.
const EXACT: f64 = 1e-5;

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
    let limits = match settings.given.rank {
        Some(rank) => settings.limits.with_max_rank(check::rank("rank", rank, shape)?),
        None => settings.limits,
    };
    let mut watch = Watch::new(&limits, settings.seed, callback);
    let levels = Levels::of(observed.values());
    let scaling = settings.scaling.unwrap_or_else(|| Scaling::suited_to(observed, levels));
    let bounds = Bounds::suited_to(observed, scaling, levels).overridden(settings);
    let method = if settings.method == Method::Auto { Method::FanclAcc } else { settings.method };

    let holdout = || Holdout::new(observed, scaling, &bounds, settings.seed);
    let choice = tune(method, settings.given, limits, holdout, &mut watch)?;
    let cut_short = watch.interruption(Stage::Tuning).filter(|_| !choice.trials.is_empty());

    // The final fit starts cold, so that giving the chosen parameters back gives the same model.
    let scaled = Scaled::new(Cow::Borrowed(observed), scaling)?;
    let solver = method.solver(&choice.parameters)?;
    let mut fit = watch.run(Stage::Fitting, limits, None, |run| solver.solve_with(&scaled.entries, run))?;
    let misfit = |matrix| vector::norm(&scaled.entries.residual(matrix));
    if let Some(best) = choice.matrix.as_ref().filter(|best| interrupted(&fit) && misfit(best) < misfit(&fit.matrix)) {
        fit.matrix = best.clone();
    }
    let status = cut_short.unwrap_or(fit.status);

    let rank = fit.matrix.rank();
    let (entries, freedom) = (observed.len(), mc_eval::degrees_of_freedom(shape, rank));
    let exact = freedom < entries
        && vector::norm(&scaled.entries.residual(&fit.matrix)) < EXACT * vector::norm(scaled.entries.values());
    let blocks = Blocks::of(observed);
    let mut warnings = blocks.warnings(observed);
    // A rank that held-out entries chose has shown that it predicts, whatever the count says.
    let unproven = choice.validation.is_none().then_some(rank);
    let claimed = settings.given.rank.or(unproven).map_or(0, |rank| mc_eval::degrees_of_freedom(shape, rank));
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
