//! Fitting a model for lists.

use super::default::{candidates, contest};
use super::training::Training;
use crate::blocks::empty_columns;
use crate::model::bounds::Bounds;
use crate::model::fitted::Model;
use crate::model::kind::Kind;
use crate::model::ranker::fitted::{Ranked, clicks_among, without_unseen_zeros};
use crate::model::ranker::liking::Liking;
use crate::model::seen::Seen;
use crate::options::feedback::{Feedback, is_filled_with_zeros};
use crate::options::parameters::Parameters;
use crate::options::scaling::Scaling;
use crate::options::settings::Settings;
use crate::options::solver_kind::{SolverKind, told};
use crate::summary::{ListQuality, ListSummary, Summary, Warning};
use crate::watch::{Callback, Event, Stage, Watch};
use mc_linalg::internal::{Pattern, check, vector};
use mc_linalg::{Error, Observed, Result};
use mc_solvers::ranker_steps::{Phase, Searched};
use mc_solvers::{Limits, Ranker, Record, Status};
use std::time::Instant;

/// A predicted rating counts as off by at least this share of the ratings' spread. Without a floor, an exact fit would
/// give every column below the mean a score of 0, and leave them unordered.
const LEAST_ERROR: f64 = 0.25;
/// The model of the ratings may take this share of a limit on time.
const RATINGS_TIME: f64 = 0.4;

pub(super) fn fit(observed: &Observed, settings: &Settings, callback: Callback<'_>) -> Result<Model> {
    settings.check()?;
    let feedback = settings.feedback.unwrap_or_else(|| Feedback::of(observed));
    let entries = without_unseen_zeros(observed, feedback, is_filled_with_zeros(observed));
    let clicks = clicks_among(&entries, feedback);
    if observed.is_empty() {
        return Err(Error::NoEntries);
    }
    check::that("the number of counts above 0", clicks.len(), !clicks.is_empty(), "at least 1")?;
    let seen = if clicks.len() == entries.len() { clicks.clone() } else { Seen::of(&entries) };

    let mut watch = Watch::new(&settings.limits, settings.seed, callback);
    let liking = if feedback == Feedback::Ratings { Some(liking(&entries, settings, &mut watch)?) } else { None };
    let (searched, history, status) = rank(&clicks, settings, &mut watch)?;
    let Searched { ranking, shares, hits, popular_hits } = searched;

    // Any list can be filled with popular columns, so only those without entries are out of reach.
    let mut warnings = Vec::from_iter(empty_columns(&entries));
    warnings.extend((!status.converged()).then_some(Warning::Unfinished(status)));
    let rank = Some(ranking.parts().rows.width());
    let held_out = ListQuality::of(&hits, &popular_hits);
    let summary = Summary {
        shape: entries.shape(),
        entries: entries.len(),
        solver: SolverKind::Ranker,
        reason: None,
        status,
        iterations: history.len(),
        rank,
        parameters: Parameters { rank, ..Parameters::default() },
        scaling: Scaling::Raw,
        train_rmse: 0.0,
        validation: None,
        column_errors: Vec::new(),
        categories: Vec::new(),
        lists: Some(ListSummary { feedback, neighbour_share: shares.0, popularity_share: shares.1, held_out }),
        singular_values: Vec::new(),
        trials: Vec::new(),
        warnings,
        history,
    };
    let kind = Kind::Ranker(Box::new(Ranked { ranking, feedback, liking, row_features: None, column_features: None }));
    Ok(Model { kind, bounds: Bounds::none(entries.shape().1), seen, summary })
}

/// Runs the ranker within the limits. Gives its result, a record of each sweep, and how it ended.
fn rank(clicks: &Pattern, settings: &Settings, watch: &mut Watch<'_>) -> Result<(Searched, Vec<Record>, Status)> {
    let (rows, columns) = clicks.shape();
    let usual = Ranker::USUAL_RANK.min(rows).min(columns);
    let rank = settings.given.rank.or(settings.limits.max_rank().filter(|&most| most < usual));
    let started = Instant::now();
    let mut history = Vec::new();
    let mut status = Status::Converged;
    let mut observer = |phase: Phase, moved: f64| {
        let stage = if phase == Phase::Search { Stage::Tuning } else { Stage::Fitting };
        let rank = rank.unwrap_or(usual);
        history.push(Record::of_move(history.len() + 1, started.elapsed().as_secs_f64(), moved, rank));
        watch.step(stage, rank);
        let is_at_limit = settings.limits.max_iterations().is_some_and(|most| history.len() >= most);
        let ending = watch.interruption(stage).or(is_at_limit.then_some(Status::IterationLimit));
        status = ending.unwrap_or(status);
        ending.is_none()
    };
    let ranker = told(Ranker::new(), Ranker::with_rank, rank).with_seed(settings.seed);
    let searched = ranker.search(clicks, &mut observer)?;
    Ok((searched, history, status))
}

/// Fits the ratings as the default does when it takes factors.
fn liking(ratings: &Observed, settings: &Settings, watch: &mut Watch<'_>) -> Result<Liking> {
    let time_limit = settings.limits.time_limit().map(|limit| limit.mul_f64(RATINGS_TIME));
    let settings = Settings::new()
        .with_solver(SolverKind::Variational)
        .with_scaling(Scaling::Uniform)
        .with_unordered(true)
        .with_seed(settings.seed)
        .with_limits(told(Limits::new(), Limits::with_time_limit, time_limit));
    let mut callback = |event: &Event| watch.relay(Stage::Tuning, event.rank);
    let mut training = Training::new(ratings, &[], &settings, &mut callback)?;
    let contestant = candidates::contestant(SolverKind::Variational).expect("the default has factors");
    let model = contest::run(&mut training, &[contestant], None)?;
    let Kind::Factors(factors) = model.kind else { unreachable!("variational Bayes gives factors") };

    let values = ratings.values();
    if values.iter().all(|&value| value == values[0]) {
        // They are all liked alike, so any error that dwarfs the rounding of a prediction will do.
        return Ok(Liking {
            factors: *factors,
            mean: values[0],
            error: values[0].abs().max(1.0),
            liked_value: values[0],
        });
    }
    let mean = mean_of(values.iter().copied());
    let spread = vector::rms(&vector::map(values, |value| value - mean));
    let error = model.summary.validation.map_or(spread, |validation| validation.rmse).max(LEAST_ERROR * spread);
    let liked_value = mean_of(values.iter().copied().filter(|&value| value > mean));
    Ok(Liking { factors: *factors, mean, error, liked_value })
}

fn mean_of(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let count = values.clone().count() as f64;
    values.map(|value| value / count).sum()
}
