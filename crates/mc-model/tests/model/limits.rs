//! The callback, the time limit and the cap on steps.

use crate::support::*;
use mc_model::{Event, Limits, Model, Observed, Settings, SolverKind, Stage, Status, Warning};
use std::ops::ControlFlow;
use std::time::Duration;

/// The model and the events of a fit whose callback stops it at step `last`.
fn watched(observed: &Observed, settings: &Settings, last: usize) -> (Model, Vec<Event>) {
    let mut events = Vec::new();
    let model = Model::fit_watched(observed, settings, |event| {
        events.push(*event);
        if event.steps >= last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    (model.unwrap(), events)
}

#[test]
fn events_count_the_steps_of_all_runs_and_tuning_comes_first() {
    let (_, events) = watched(&table(), &Settings::new(), usize::MAX);
    assert!(events.iter().map(|event| event.steps).eq(1..=events.len()));
    let mut stages: Vec<Stage> = events.iter().map(|event| event.stage).collect();
    stages.dedup();
    assert_eq!(stages, [Stage::Tuning, Stage::Fitting]);
}

#[test]
fn variational_bayes_takes_in_the_held_out_entries_with_a_few_more_sweeps() {
    let (model, events) = watched(&stars(), &Settings::new(), usize::MAX);
    let final_sweeps = events.iter().filter(|event| event.stage == Stage::Fitting).count();
    assert!((1..=3).contains(&final_sweeps), "{final_sweeps}");
    assert!(model.summary().iterations > final_sweeps);
}

#[test]
fn a_callback_ends_a_named_solver_with_a_usable_model() {
    let (model, events) = watched(&noisy(1), &fancl(), 150);
    assert!(events.len() < 160);
    assert!(model.summary().warnings.contains(&Warning::Unfinished(Status::Stopped)));
    assert!(model.summary().rank > Some(0));
}

#[test]
fn a_default_that_is_stopped_while_tuning_keeps_its_best_fit_so_far() {
    let (model, events) = watched(&stars(), &Settings::new(), 4);
    assert!(events.iter().all(|event| event.stage == Stage::Tuning));
    assert_eq!(model.summary().status, Status::Stopped);
    let validation = model.summary().validation.unwrap();
    assert!(model.summary().train_rmse < validation.column_mean_rmse);
}

#[test]
fn a_time_limit_that_has_passed_still_gives_a_model() {
    for solver in [SolverKind::Auto, SolverKind::FanclAcc] {
        let model = fit_with(&stars(), &named(solver).with_limits(Limits::new().with_time_limit(Duration::ZERO)));
        assert_eq!((model.summary().status, model.summary().iterations), (Status::TimeLimit, 1));
        assert!(model.summary().warnings.contains(&Warning::Unfinished(Status::TimeLimit)));
        assert!(predictions(&model).iter().all(|prediction| (1.0..=5.0).contains(prediction)));
    }
}

#[test]
fn a_time_limit_that_is_not_reached_changes_nothing() {
    let settings = Settings::new().with_limits(Limits::new().with_time_limit(Duration::from_secs(1_000_000)));
    assert_eq!(predictions(&fit_with(&table(), &settings)), predictions(&fit(&table())));
}

#[test]
fn a_cap_on_steps_holds_for_each_run() {
    let (model, events) = watched(&noisy(1), &fancl().with_limits(Limits::new().with_max_iterations(2)), usize::MAX);
    assert_eq!((model.summary().status, model.summary().iterations), (Status::IterationLimit, 2));
    assert!(events.len() > 2);
}

#[test]
fn the_history_has_a_record_of_each_step() {
    for observed in [stars(), table(), exact().observed] {
        let model = fit(&observed);
        let summary = model.summary();
        assert!(summary.history.iter().map(|record| record.iteration).eq(1..=summary.iterations));
    }
}
