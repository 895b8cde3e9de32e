//! Robust PCA.

use crate::support::*;
use mc_eval::{Corrupted, Synthetic};
use mc_model::{Observed, Parts, PenaltyKind, Settings, SolverKind, SparseSettings, Status, separate, separate_with};
use std::ops::ControlFlow;

const SHAPE: (usize, usize) = (100, 80);

fn corrupted() -> Corrupted {
    mc_eval::corrupted(&Synthetic::new(SHAPE, 2).with_density(1.0).with_noise(0.1), 0.01, 1).unwrap()
}

fn part(observed: &Observed, settings: &Settings, sparse: &SparseSettings) -> Parts {
    separate_with(observed, settings, sparse, |_| ControlFlow::Continue(())).unwrap()
}

fn places(entries: &Observed) -> Vec<(usize, usize)> {
    entries.iter().map(|(row, column, _)| (row, column)).collect()
}

fn low_rank(parts: &Parts) -> Vec<f64> {
    cells(SHAPE).map(|(row, column)| parts.low_rank(row, column).unwrap()).collect()
}

fn low_rank_error(parts: &Parts, problem: &Corrupted) -> f64 {
    let truth: Vec<f64> = cells(SHAPE).map(|(row, column)| problem.truth.get(row, column)).collect();
    mc_eval::rmse(&low_rank(parts), &truth).unwrap()
}

#[test]
fn the_default_finds_the_rank_and_every_outlier() {
    let problem = corrupted();
    let parts = separate(&problem.observed).unwrap();
    assert_eq!((parts.solver, parts.rank(), parts.singular_values().len()), (SolverKind::Auto, 2, 2));
    assert_eq!(places(&parts.sparse), places(&problem.outliers));
    assert!(low_rank_error(&parts, &problem) < 0.05);
}

#[test]
fn outliers_keep_the_units_of_their_columns() {
    let problem = corrupted();
    let unit = |column: usize| if column < 10 { 1e4 } else { 1.0 };
    let parts = separate(&problem.observed.map(|_, column, value| value * unit(column)).unwrap()).unwrap();
    for (row, column, size) in problem.outliers.iter() {
        assert_near(parts.sparse.get(row, column).unwrap() / unit(column), size, 0.6);
    }
}

#[test]
fn a_named_solver_gets_its_weights_from_the_data() {
    let problem = corrupted();
    for solver in [SolverKind::Fancl, SolverKind::FanclAcc, SolverKind::Gpg] {
        let parts = part(&problem.observed, &named(solver), &SparseSettings::new());
        assert_eq!((parts.solver, parts.rank()), (solver, 2));
        assert_eq!(parts.sparse_parameters.penalty, Some(PenaltyKind::Hard));
        assert!(low_rank_error(&parts, &problem) < 0.1, "{solver}");
    }
}

#[test]
fn apg_separates_with_the_nuclear_norm() {
    let parts = part(&corrupted().observed, &named(SolverKind::Apg), &SparseSettings::new());
    assert_eq!(
        (parts.solver, parts.parameters.penalty, parts.rank()),
        (SolverKind::Apg, Some(PenaltyKind::Nuclear), 2)
    );
}

#[test]
fn chosen_parameters_given_back_give_the_same_parts() {
    let observed = corrupted().observed;
    let l1 = SparseSettings::new().with_penalty(PenaltyKind::Nuclear);
    let chosen = part(&observed, &Settings::new(), &l1);
    assert_eq!(chosen.solver, SolverKind::FanclAcc);
    let settings = Settings::new().with_parameters(chosen.parameters);
    let again = part(&observed, &settings, &l1.with_lambda(chosen.sparse_parameters.lambda.unwrap()));
    assert_eq!(low_rank(&again), low_rank(&chosen));
}

#[test]
fn the_low_rank_part_keeps_to_given_bounds() {
    let parts = part(&corrupted().observed, &Settings::new().with_min(-0.5).with_max(0.25), &SparseSettings::new());
    assert_eq!(range(&low_rank(&parts)), (-0.5, 0.25));
}

#[test]
fn a_cell_outside_the_matrix_is_an_error() {
    let parts = separate(&corrupted().observed).unwrap();
    assert!(parts.low_rank(100, 0).is_err() && parts.low_rank(0, 80).is_err());
}

#[test]
fn a_callback_ends_the_run() {
    let stop = |_: &_| ControlFlow::Break(());
    let parts = separate_with(&corrupted().observed, &Settings::new(), &SparseSettings::new(), stop).unwrap();
    assert_eq!((parts.status, parts.history.len()), (Status::Stopped, 1));
}

#[test]
fn unsuitable_settings_are_refused() {
    let sparse = SparseSettings::new();
    assert!(sparse.check(&named(SolverKind::Als)).unwrap_err().to_string().starts_with("solver"));
    assert!(sparse.with_lambda(-1.0).check(&Settings::new()).unwrap_err().to_string().starts_with("sparse-lambda"));
    assert!(sparse.with_penalty(PenaltyKind::Tnn).check(&Settings::new()).is_err());
}
