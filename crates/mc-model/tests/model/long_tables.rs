//! Tables that are learned from a sample of their rows, and then filled in one pass.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Category, Limits, Model, Observed, Settings, SolverKind};
use std::time::Duration;

const ROWS: usize = 45_000;

#[test]
fn a_long_gaussian_table_gets_a_covariance_without_a_trial_of_factors() {
    let problem = Synthetic::new((ROWS, 4), 1).with_density(0.85).with_noise(0.3).generate(1).unwrap();
    let model = fit(&problem.observed);
    assert_eq!(model.summary().solver, SolverKind::Covariance);
    assert!(!tried(&model, SolverKind::Variational));
    let by_factors = fit_with(&problem.observed, &named(SolverKind::Variational).with_rank(1));
    let truth = problem.truth.to_dense().unwrap();
    assert!(gap_error(&model, &problem.observed, &truth) < 1.02 * gap_error(&by_factors, &problem.observed, &truth));
}

#[test]
fn a_long_exact_table_is_still_found_exact() {
    let problem = Synthetic::new((4000, 10), 2).with_density(0.9).generate(1).unwrap();
    let model = fit(&problem.observed);
    assert!(gap_error(&model, &problem.observed, &problem.truth.to_dense().unwrap()) < 1e-6);
}

#[test]
fn a_long_curve_is_followed_in_every_row() {
    let table = curved(ROWS, 1);
    let observed = Observed::from_dense(table.as_ref()).unwrap().filter(|row, column, _| column != 1 || row % 5 != 0);
    assert!(gap_error(&fit(&observed), &observed, &table) < 0.13);
}

#[test]
fn a_long_series_is_smoothed_in_every_row() {
    let table = series(ROWS, 2, 1);
    let observed = with_gaps(&table, 1);
    // Between two known cells the error is 0.2 over the root of 2.
    assert!(gap_error(&fit(&observed), &observed, &table) < 0.17);
}

#[test]
fn a_long_panel_is_filled_at_its_groups_levels() {
    let (table, labels) = grouped(ROWS, 1500, 1);
    let observed = with_gaps(&table, 1);
    let model =
        Model::fit_table(&observed, &[Category::new("shop", labels.iter().map(Some))], &Settings::new()).unwrap();
    assert!(gap_error(&model, &observed, &table) < 1.15);
}

#[test]
fn a_column_that_a_sample_would_miss_is_still_learned() {
    let (walk, curve) = (series(ROWS, 2, 1), curved(ROWS, 1));
    // The first lies between two stretches of the series, and the second has five values.
    let between_stretches: Vec<usize> = (1500..4000).collect();
    for (table, known) in [(walk, between_stretches), (curve, (17..ROWS).step_by(9000).collect())] {
        let cell = |row: usize, column: usize| match column {
            2 => known.binary_search(&row).is_ok().then(|| 1000.0 + 50.0 * table[(row, 0)]),
            _ => (!(row + column).is_multiple_of(7)).then(|| table[(row, column)]),
        };
        let observed = from_fn((ROWS, 3), cell);
        for solver in [SolverKind::Mixture, SolverKind::Covariance] {
            let model = fit_with(&observed, &named(solver));
            assert_near(model.predict(30_001, 2), 1000.0, 250.0);
            assert!(model.deviations().get(30_001, 2).unwrap() > 0.0);
        }
    }
}

#[test]
fn a_final_fit_that_runs_out_of_time_claims_no_held_out_error() {
    let observed = Synthetic::new((ROWS, 4), 1).with_density(0.85).with_noise(0.3).generate(1).unwrap().observed;
    let settings = named(SolverKind::Variational).with_limits(Limits::new().with_time_limit(Duration::ZERO));
    assert_eq!(fit_with(&observed, &settings).summary().validation, None);
}
