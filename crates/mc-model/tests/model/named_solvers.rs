//! A solver that is asked for by name, and what is chosen for it.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Limits, PenaltyKind, Scaling, SolverKind};

#[test]
fn every_solver_fits_and_is_named_in_the_summary() {
    let observed = Synthetic::new((20, 15), 1).with_density(0.8).with_noise(0.05).generate(1).unwrap().observed;
    let spread = mc_eval::rmse(observed.values(), &vec![0.0; observed.len()]).unwrap();
    for &solver in SolverKind::ALL.iter().filter(|&&solver| solver != SolverKind::Auto) {
        let model = fit_with(&observed, &named(solver).with_limits(Limits::new().with_max_iterations(15)));
        assert_eq!((model.summary().solver, &model.summary().reason), (solver, &None));
        assert!(model.summary().train_rmse < spread, "{solver}");
    }
}

#[test]
fn tuning_finds_the_rank_with_any_penalty_and_any_part_given() {
    let problem = Synthetic::new((120, 100), 4).with_density(0.4).with_noise(0.1).generate(5).unwrap();
    let raw = fancl().with_scaling(Scaling::Raw);
    let mut all = vec![raw.clone().with_theta(2.0), raw.clone().with_lambda(5.0), raw.clone().with_rank(4)];
    for &penalty in PenaltyKind::ALL.iter().filter(|&&penalty| penalty != PenaltyKind::Nuclear) {
        all.push(raw.clone().with_penalty(penalty));
    }
    for settings in all {
        let error = error(&fit_with(&problem.observed, &settings), |row, column| problem.truth.get(row, column));
        // Least squares at the true rank gives 0.1 * sqrt(864 / 4800) = 0.042, and a little more off the entries.
        assert!(error < 0.055, "{error} with {settings:?}");
    }
}

#[test]
fn a_rank_that_is_left_out_is_chosen_on_held_out_entries() {
    let model = fit_with(&noisy(1), &named(SolverKind::Als).with_scaling(Scaling::Raw));
    assert_eq!(model.summary().parameters.rank, Some(2));
    assert!(model.summary().validation.is_some());
}

#[test]
fn a_solver_with_a_rule_of_its_own_tries_it_first() {
    for solver in [SolverKind::Als, SolverKind::GaussNewton] {
        let model = fit_with(&exact().observed, &named(solver).with_scaling(Scaling::Raw));
        assert_eq!(model.summary().rank, Some(3));
        assert!(model.summary().trials.is_empty());
    }
}

#[test]
fn nothing_is_held_out_when_nothing_is_left_out() {
    for settings in [fancl().with_lambda(3.0).with_theta(2.0), named(SolverKind::Lmafit).with_rank(2)] {
        assert_eq!(fit_with(&noisy(1), &settings).summary().validation, None);
    }
}

#[test]
fn the_default_penalty_is_lsp() {
    assert_eq!(fit_with(&noisy(1), &fancl()).summary().parameters.penalty, Some(PenaltyKind::Lsp));
}

#[test]
fn a_covariance_takes_lambda_for_its_shrinkage() {
    let observed = table();
    let model = fit_with(&observed, &named(SolverKind::Covariance).with_lambda(1e9));
    // So much shrinkage leaves the columns independent, and a gap then gets its column's mean.
    for (row, column) in cells(observed.shape()).filter(|&(row, column)| observed.get(row, column).is_none()) {
        assert_near(model.predict(row, column), column_mean(&observed, column), 1e-3);
    }
}
