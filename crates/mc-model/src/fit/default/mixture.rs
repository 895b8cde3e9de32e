//! The candidate for a table: a blend of mixtures, on several scales, with its categories and the order of its rows.

use super::candidate::{Candidate, Cost, Method};
use super::contest::{Contest, Contestant, Finalist, GAIN_BEYOND_DOUBT, always};
use super::covariance;
use crate::fit::mixture::affords;
use crate::fit::mixture::finish::finish;
use crate::fit::mixture::search::search;
use crate::fit::profile::Order;
use crate::fit::training::Training;
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::solver_kind::SolverKind;
use crate::summary::Trial;
use mc_linalg::{Error, Result};

/// It works on a sample of a long table, and picks members that it can afford.
pub(super) const CANDIDATE: Candidate = Candidate {
    applies,
    cost: |_| Cost::Linear,
    method: Method::Compared(Contestant {
        solver: SolverKind::Mixture,
        noun: "a mixture",
        scaling,
        tune,
        is_promising: always,
    }),
};

/// With fewer entries, so few are held out that the best of its many members would be the luckiest.
const FEWEST_ENTRIES: usize = 20;
/// It is larger than the others, has no rank and holds the table's own values, so it must lower their error by this
/// share.
const LEAST_GAIN: f64 = 0.01;
/// If its factors have over this weight, the table is simply of low rank, and it must gain far more.
const MOSTLY: f64 = 0.7;

/// It has no rank to cap, and must have something to offer that one covariance or factors do not.
fn applies(training: &Training<'_>) -> bool {
    let Training { observed, categories, settings, blocks, profile, .. } = training;
    let Some(profile) = profile else { return false };
    if settings.side_features {
        return false;
    }
    let is_joined = blocks.count(observed) == 1 || !categories.is_empty();
    if settings.capped_limits().max_rank().is_some() || observed.len() < FEWEST_ENTRIES || !is_joined {
        return false;
    }
    let (rows, columns) = profile.entries.shape();
    let gap_share = 1.0 - observed.density();
    let has_clusters = affords::several(rows.max(columns), rows.min(columns), gap_share);
    has_clusters || !categories.is_empty() || profile.order != Order::None || profile.is_skewed()
}

/// It scales the table in its own ways. By name it asks for what the default's contest would have had, which sets its
/// bounds and the units of its errors.
fn scaling(training: &Training<'_>) -> Option<Scaling> {
    covariance::is_contestant(training).then_some(Scaling::Columns)
}

fn tune(contest: &mut Contest<'_, '_>) -> Result<Finalist> {
    let profile = contest.training.profile.clone().ok_or(Error::NoEntries)?;
    let (chosen, errors) = search(contest.training, &profile, &contest.holdout)?;
    let (rows, columns) = profile.entries.shape();
    let trial = Trial {
        solver: SolverKind::Mixture,
        parameters: Parameters::default(),
        rank: rows.min(columns),
        rmse: contest.holdout.rmse(&errors),
    };
    contest.trials.push(trial);
    let misses = contest.holdout.misses(&errors);
    let least_gain = Some(if chosen.weight_of_factors() > MOSTLY { GAIN_BEYOND_DOUBT } else { LEAST_GAIN });
    let refit = move |Contest { training, holdout, trials, .. }: Contest<'_, '_>| {
        let selection = holdout.account(training, trial, &errors, trials);
        finish(training, &profile, chosen, selection, (holdout.scaling, holdout.bounds))
    };
    Ok(Finalist { trial, misses, least_gain, refit: Box::new(refit) })
}
