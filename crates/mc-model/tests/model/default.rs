//! What the default chooses.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::linalg::Random;
use mc_model::{Limits, Model, PenaltyKind, Scaling, Settings, SolverKind, Stage};
use std::ops::ControlFlow;

#[test]
fn exact_data_is_recovered_at_its_rank_with_no_doubt_left() {
    for (rank, density, condition) in [(3, 0.5, 1.0), (5, 0.22, 1e3)] {
        let recipe = Synthetic::new((150, 120), rank).with_density(density).with_condition(condition);
        let problem = recipe.generate(1).unwrap();
        let model = fit(&problem.observed);
        assert_eq!(model.summary().rank, Some(rank));
        assert!(error(&model, |row, column| problem.truth.get(row, column)) < 1e-6);
        assert!(model.deviations().get(5, 5).unwrap() < 1e-5);
    }
}

#[test]
fn plentiful_exact_entries_need_only_als_and_nothing_held_out() {
    let observed = Synthetic::new((150, 120), 3).generate(1).unwrap().observed;
    let model = fit(&observed);
    let summary = model.summary();
    assert_eq!((summary.solver, summary.validation), (SolverKind::Als, None));
    let freedom = 3 * (150 + 120 - 3);
    let reason = format!("The values are exactly of rank 3: {freedom} degrees of freedom meet all 9000 of them.");
    assert_eq!(summary.reason, Some(reason));
}

#[test]
fn scarce_exact_entries_go_on_to_gauss_newton() {
    let problem = Synthetic::new((150, 120), 5).with_density(0.16).with_condition(1e3).generate(1).unwrap();
    assert_eq!(fit(&problem.observed).summary().solver, SolverKind::GaussNewton);
}

#[test]
fn a_tolerance_says_how_near_counts_as_exact() {
    let observed = Synthetic::new((80, 60), 2).with_noise(1e-3).generate(1).unwrap().observed;
    let lenient = Settings::new().with_limits(Limits::new().with_tolerance(1e-2));
    assert!(fit(&observed).summary().validation.is_some());
    assert!(fit_with(&observed, &lenient).summary().validation.is_none());
}

#[test]
fn ratings_skip_the_search_for_an_exact_fit() {
    // That search would begin at a low rank, and variational Bayes begins at 20.
    let mut first = None;
    let stop_at_once = Model::fit_watched(&stars(), &Settings::new(), |event| {
        first.get_or_insert(*event);
        ControlFlow::Break(())
    });
    assert_eq!(stop_at_once.unwrap().summary().solver, SolverKind::Variational);
    let first = first.unwrap();
    assert!(first.stage == Stage::Tuning && first.rank >= 20, "{first:?}");
}

#[test]
fn a_noisy_table_tries_both_and_gets_a_covariance() {
    let model = fit(&table());
    assert!(tried(&model, SolverKind::Covariance) && tried(&model, SolverKind::Variational));
    let summary = model.summary();
    assert_eq!((summary.solver, summary.rank, summary.scaling), (SolverKind::Covariance, None, Scaling::Columns));
    assert!(summary.reason.as_ref().unwrap().ends_with("at least as well as factors or a mixture."));
}

#[test]
fn a_table_of_low_rank_tries_both_and_gets_factors() {
    let observed = Synthetic::new((60, 40), 2).with_density(0.6).with_noise(1.0).generate(1).unwrap().observed;
    let model = fit(&observed);
    assert_eq!(model.summary().solver, SolverKind::Variational);
    assert!(model.summary().reason.as_ref().unwrap().ends_with("better than a covariance of the columns."));
}

#[test]
fn sparse_ratings_get_variational_bayes_alone() {
    let model = fit(&stars());
    assert_eq!(model.summary().solver, SolverKind::Variational);
    assert!(!tried(&model, SolverKind::Covariance));
    assert!(model.summary().reason.as_ref().unwrap().ends_with("factors suit noisy data of this shape."));
}

#[test]
fn a_covariance_of_many_columns_costs_too_much_to_try() {
    let observed = Synthetic::new((250, 400), 2).with_density(0.6).with_noise(0.5).generate(1).unwrap().observed;
    let brief = Settings::new().with_limits(Limits::new().with_max_iterations(2));
    let model = fit_with(&observed, &brief);
    assert!(tried(&model, SolverKind::Variational) && !tried(&model, SolverKind::Covariance));
}

#[test]
fn thin_ratings_may_get_biases_alone() {
    let model = fit(&thin_ratings());
    assert_eq!(model.summary().rank, Some(0));
    assert!(model.summary().reason.as_ref().unwrap().ends_with("no better than biases alone."));
}

#[test]
fn a_tenth_is_held_out_and_the_winner_is_fitted_to_all() {
    let observed = Synthetic::new((400, 250), 2).with_density(0.2).with_noise(0.5).generate(1).unwrap().observed;
    let model = fit_with(&observed, &named(SolverKind::Variational));
    let validation = model.summary().validation.unwrap();
    assert_eq!((validation.entries, model.summary().entries), (2000, 20_000));
    assert!(model.summary().trials.iter().any(|trial| trial.rmse == validation.rmse));
}

#[test]
fn pure_noise_is_filled_about_as_well_as_by_the_means() {
    let mut random = Random::new(1, "test");
    let noise = table().map(|_, _, _| random.normal()).unwrap();
    let validation = fit(&noise).summary().validation.unwrap();
    assert_near(validation.rmse / validation.column_mean_rmse, 1.0, 0.02);
}

#[test]
fn a_raw_fit_of_a_given_rank_is_least_squares() {
    let model = fit_with(&noisy(1), &Settings::new().with_scaling(Scaling::Raw).with_rank(2));
    assert_eq!(model.summary().solver, SolverKind::GaussNewton);
    // At a least-squares fit, the residual is orthogonal to the fit.
    let mut overlap = 0.0;
    for (row, column, value) in noisy(1).iter() {
        overlap += (value - model.predict(row, column)) * model.predict(row, column);
    }
    assert_near(overlap, 0.0, 0.05);
}

#[test]
fn a_penalty_or_a_weight_means_accelerated_fancl() {
    for settings in [Settings::new().with_penalty(PenaltyKind::Mcp), Settings::new().with_lambda(3.0)] {
        assert_eq!(fit_with(&noisy(1), &settings).summary().solver, SolverKind::FanclAcc);
    }
}

#[test]
fn a_rank_and_a_cap_on_it_are_honoured() {
    for observed in [stars(), table(), exact().observed] {
        let rank = |settings: Settings| fit_with(&observed, &settings).summary().rank.unwrap();
        assert_eq!(rank(Settings::new().with_rank(2)), 2);
        assert!(rank(Settings::new().with_limits(Limits::new().with_max_rank(2))) <= 2);
    }
}

#[test]
fn the_training_error_is_that_of_the_predictions() {
    for observed in [stars(), table()] {
        let model = fit(&observed);
        let predicted: Vec<f64> = observed.iter().map(|(row, column, _)| model.predict(row, column)).collect();
        assert_near(model.summary().train_rmse, mc_eval::rmse(&predicted, observed.values()).unwrap(), 1e-12);
    }
}
