//! Variational Bayes and the covariance, each tuned on held-out entries, and the better of them.

use super::contest::{Candidate, Contest, beats};
use super::recipe::Recipe;
use crate::fitting::{Job, Outcome};
use crate::learned::Learned;
use crate::scaling::Scaled;
use crate::tuning::{Choice, Holdout};
use crate::{Scaling, SolverKind, Stage};
use mc_linalg::Result;

/// The best of `solvers` on held-out entries, refitted on all of them. `rank_hint` is a rank that fitted well.
pub(crate) fn among(job: &mut Job<'_>, solvers: &[SolverKind], rank_hint: Option<usize>) -> Result<Outcome> {
    let (observed, settings, is_raw) = (job.observed, job.settings, job.is_raw());
    let scaling = match job.scaling() {
        _ if solvers.contains(&SolverKind::Covariance) => Scaling::Columns,
        Scaling::Biases => Scaling::Uniform,
        scaling => scaling,
    };
    let bounds = job.bounds(scaling);
    let holdout = Holdout::new(observed, &job.stats, scaling, bounds.clone(), settings.seed)?;
    let mut contest = Contest {
        holdout,
        limits: settings.given.limit(settings.limits),
        biases: !is_raw,
        watch: &mut job.watch,
        trials: Vec::new(),
    };
    let mut finalists = Vec::new();
    for solver in solvers {
        finalists.push(match solver {
            SolverKind::Covariance => contest.best_covariance(settings.given.lambda)?,
            _ => contest.best_variational(settings.given.rank, rank_hint)?,
        });
    }
    let reason = (settings.solver == SolverKind::Auto).then(|| explain(&finalists));
    let winner = finalists
        .into_iter()
        .reduce(|best, next| if beats(&next, &best) { next } else { best })
        .ok_or(mc_linalg::Error::NoEntries)?;

    let Contest { holdout, limits, biases, watch, trials } = contest;
    let (validation, calibration) = (Some(holdout.validation(winner.trial.rmse)), holdout.calibration(&winner.folds)?);
    let cut_short = watch.interruption(Stage::Tuning);
    let (transform, mut learned) = match cut_short {
        // A fit to nine tenths of the entries is better than a few steps on them all.
        Some(_) => {
            holdout.into_first_transform().zip(winner.folds.into_iter().next()).ok_or(mc_linalg::Error::NoEntries)?
        }
        None => {
            drop(holdout);
            let earlier = winner.folds.into_iter().next().filter(|fold| fold.fit.status.converged());
            let recipe = earlier.and_then(Learned::into_posterior).map_or(winner.recipe, Recipe::Update);
            let Scaled { transform, entries } = Scaled::new(observed, &job.stats, scaling)?;
            (transform, recipe.run(&entries, biases, (Stage::Fitting, limits), watch, &mut |_| true)?)
        }
    };
    learned.fit.status = cut_short.unwrap_or(learned.fit.status);
    let choice = Choice { validation, calibration, trials, ..Choice::of(winner.trial.parameters) };
    Ok(Outcome { solver: winner.trial.solver, reason, choice, scaling, transform, learned, bounds })
}

fn explain(finalists: &[Candidate]) -> String {
    let because = match finalists {
        [covariance, factors] if beats(factors, covariance) => {
            "factors predicted held-out values better than a covariance of the columns"
        }
        [_, _] => "a covariance of the columns predicted held-out values at least as well as factors",
        [only] if only.trial.parameters.rank == Some(0) => "factors predicted no better than biases alone",
        _ => "factors suit noisy data of this shape",
    };
    format!("No exact low-rank fit was found, and {because}.")
}
