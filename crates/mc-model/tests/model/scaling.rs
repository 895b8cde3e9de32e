//! Centring and scaling, and the units that a fit must not depend on.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Limits, PenaltyKind, Scaling, Settings, SolverKind};
use mc_solvers::{Run, Solver};

#[test]
fn the_fit_of_1024_x_is_1024_times_the_fit_of_x() {
    let mut all = vec![Settings::new(), fancl().with_scaling(Scaling::Columns), fancl().with_scaling(Scaling::Biases)];
    for &penalty in PenaltyKind::ALL {
        all.push(fancl().with_penalty(penalty).with_scaling(Scaling::Raw));
    }
    let observed = noisy(3);
    let larger = observed.map(|_, _, value| 1024.0 * value).unwrap();
    for settings in all {
        // It holds after any number of steps, so a few are enough.
        let settings = settings.with_limits(Limits::new().with_max_iterations(8));
        let large = fit_with(&larger, &settings);
        let difference = error(&fit_with(&observed, &settings), |row, column| large.predict(row, column) / 1024.0);
        assert!(difference < 1e-9, "{difference} with {settings:?}");
    }
}

#[test]
fn ratings_on_another_scale_give_the_same_fit() {
    let plain = fit(&stars());
    let percent = fit(&stars().map(|_, _, value| 25.0 * (value - 1.0)).unwrap());
    assert!(error(&percent, |row, column| 25.0 * (plain.predict(row, column) - 1.0)) < 1e-6);
}

#[test]
fn a_columns_unit_changes_neither_the_fills_nor_the_held_out_error() {
    let unit = |column: usize| 10f64.powi(column as i32);
    let plain = fit(&table());
    let mixed = fit(&table().map(|_, column, value| value * unit(column)).unwrap());
    assert!(error(&plain, |row, column| mixed.predict(row, column) / unit(column)) < 1e-6);
    assert_near(mixed.summary().validation.unwrap().rmse, plain.summary().validation.unwrap().rmse, 1e-6);
}

#[test]
fn tables_are_scaled_by_column_and_ratings_lose_their_biases() {
    let settings = named(SolverKind::Lmafit).with_rank(1);
    assert_eq!(fit_with(&table(), &settings).summary().scaling, Scaling::Columns);
    assert_eq!(fit_with(&stars(), &settings).summary().scaling, Scaling::Biases);
}

#[test]
fn sparse_columns_are_scaled_only_if_their_units_plainly_differ() {
    let sparse = Synthetic::new((300, 100), 2).with_density(0.08).with_noise(0.3).generate(1).unwrap().observed;
    let mixed = sparse.map(|_, column, value| if column == 0 { 1e6 * value } else { value }).unwrap();
    let settings = named(SolverKind::Lmafit).with_rank(1);
    assert_eq!(fit_with(&sparse, &settings).summary().scaling, Scaling::Biases);
    assert_eq!(fit_with(&mixed, &settings).summary().scaling, Scaling::Columns);
}

#[test]
fn a_raw_model_is_the_solvers_matrix() {
    let matrix = mc_solvers::Frsi::new(2).solve_with(&noisy(1), Run::new()).unwrap().matrix;
    let model = fit_with(&noisy(1), &named(SolverKind::Frsi).with_rank(2).with_scaling(Scaling::Raw));
    assert!(error(&model, |row, column| matrix.get(row, column)) < 1e-12);
}
