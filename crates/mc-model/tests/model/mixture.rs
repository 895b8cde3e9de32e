//! The blend of mixtures, on tables of numbers.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::linalg::Random;
use mc_model::stored::Elements;
use mc_model::{Limits, Mat, Model, NewRow, Observed, Settings, SolverKind, Status};
use std::time::Duration;

fn mixture() -> Settings {
    named(SolverKind::Mixture)
}

#[test]
fn the_default_follows_a_curve_that_a_covariance_cannot() {
    let table = curved(1500, 1);
    let observed = Observed::from_dense(table.as_ref()).unwrap().filter(|row, column, _| column != 1 || row % 5 != 0);
    let model = fit(&observed);
    assert_eq!((model.summary().solver, model.summary().rank), (SolverKind::Mixture, None));
    // The first column's noise alone moves its square by 0.115, and the second has 0.05 of its own.
    assert!(gap_error(&model, &observed, &table) < 0.14);
    assert!(gap_error(&fit_with(&observed, &named(SolverKind::Covariance)), &observed, &table) > 1.0);
}

#[test]
fn its_intervals_hold_nine_tenths_of_the_gaps() {
    let table = curved(3000, 2);
    let observed = with_gaps(&table, 1);
    assert_near(coverage(&fit(&observed), &observed, &table), 0.9, 0.03);
}

#[test]
fn each_columns_held_out_error_is_in_its_own_units() {
    let mut random = Random::new(1, "test");
    let sizes = [1.0, 1000.0, 0.001];
    let observed = with_gaps(&Mat::from_fn(1500, 3, |_, column| sizes[column] * random.normal()), 1);
    for solver in [SolverKind::Covariance, SolverKind::Mixture] {
        let summary = fit_with(&observed, &named(solver)).summary().clone();
        assert_eq!(summary.column_errors.len(), 3);
        for error in &summary.column_errors {
            assert_near(error.rmse / sizes[error.column], 1.0, 0.15);
            assert_near(error.column_mean_rmse / sizes[error.column], 1.0, 0.15);
        }
        // The overall error stays in standard deviations.
        assert_near(summary.validation.unwrap().rmse, 1.0, 0.1);
    }
}

#[test]
fn new_rows_are_filled_about_as_well_as_fitted_ones() {
    let table = curved(1500, 3);
    let model = fit(&with_gaps(&table, 1));
    let later = curved(300, 4);
    let fill = |row: usize| model.new_row([(0, later[(row, 0)]), (2, later[(row, 2)])]).unwrap().predict(1);
    let fills: Vec<f64> = (0..300).map(fill).collect();
    assert!(mc_eval::rmse(&fills, later.col_as_slice(1)).unwrap() < 0.14);
}

#[test]
fn a_new_row_far_outside_the_table_gets_finite_fills() {
    let model = fit_with(&with_gaps(&curved(200, 1), 1), &mixture());
    let row = model.new_row([(0, 1e300)]).unwrap();
    assert!(row.predict(1).is_finite() && row.deviation(&model.deviations(), 1).unwrap().is_finite());
}

#[test]
fn near_copies_of_a_row_fill_its_gaps() {
    let mut random = Random::new(5, "test");
    let originals = Mat::from_fn(300, 8, |_, _| random.normal());
    let order: Vec<usize> = (0..900).map(|_| random.below(300) as usize).collect();
    let table = Mat::from_fn(900, 8, |row, column| originals[(order[row], column)]);
    let observed = with_gaps(&table, 1);
    // The columns are independent, so anything but a copy is off by 1.
    assert!(gap_error(&fit(&observed), &observed, &table) < 0.7);
}

#[test]
fn a_wide_table_is_also_tried_turned_and_still_fills_new_rows() {
    let wide = wide_curve();
    let observed = with_gaps(&wide, 1);
    let model = fit(&observed);
    let by_factors = fit_with(&observed, &named(SolverKind::Variational));
    assert!(gap_error(&model, &observed, &wide) < 0.7 * gap_error(&by_factors, &observed, &wide));

    let twin = model.new_row(observed.row(4).filter(|(column, _)| column % 2 == 0)).unwrap();
    let by_means = model.new_row([]).unwrap();
    let error = |row: &NewRow<'_>| (1..600).step_by(2).map(|at| (row.predict(at) - wide[(4, at)]).powi(2)).sum::<f64>();
    assert!(error(&twin) < 0.7 * error(&by_means));
}

#[test]
fn members_that_earn_no_weight_are_not_kept() {
    let model = fit(&with_gaps(&curved(1500, 1), 1));
    let stored = model.to_stored();
    let weights = &stored.arrays["blend.weights"];
    let Elements::F64(values) = &weights.elements else { panic!("weights are doubles") };
    for member in 0..weights.shape[1] {
        assert!(values.iter().skip(member).step_by(weights.shape[1]).any(|&weight| weight > 0.0));
    }
    for field in values.chunks(weights.shape[1]) {
        assert_near(field.iter().sum(), 1.0, 1e-9);
    }
}

#[test]
fn a_table_of_one_gaussian_keeps_its_covariance_and_format_1() {
    let observed = Synthetic::new((3000, 6), 2).with_density(0.8).with_noise(0.5).generate(1).unwrap().observed;
    let model = fit(&observed);
    assert!(tried(&model, SolverKind::Mixture));
    let stored = model.to_stored();
    assert_eq!((model.summary().solver, stored.version()), (SolverKind::Covariance, 1));
    // The first readers of that format know no such solver.
    assert!(!serde_json::to_string(&stored.summary).unwrap().contains("\"mixture\""));
    assert_eq!(Model::from_stored(stored).unwrap().summary().trials, model.summary().trials);
}

#[test]
fn the_defaults_mixture_is_given_again_by_name_and_seed() {
    let levels = with_gaps(&curved(400, 1), 1).map(|_, _, value| value.round()).unwrap();
    for observed in [with_gaps(&curved(400, 1), 1), with_gaps(&series(300, 3, 1), 1), skewed_rows(), levels] {
        let chosen = fit_with(&observed, &Settings::new().with_seed(3));
        let summary = chosen.summary();
        assert_eq!(summary.solver, SolverKind::Mixture);
        let again = fit_with(&observed, &mixture().with_parameters(summary.parameters).with_seed(3));
        assert_eq!(answers(&again), answers(&chosen));
        assert_eq!((again.summary().validation, again.summary().scaling), (summary.validation, summary.scaling));
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let observed = with_gaps(&series(2100, 3, 1), 1);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        answers(&pool.install(|| fit(&observed)))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn another_unit_for_a_column_changes_nothing_else() {
    let observed = with_gaps(&curved(300, 1), 1);
    let plain = fit_with(&observed, &mixture());
    for unit in [2f64.powi(-400), 2f64.powi(400)] {
        let scaled = observed.map(|_, column, value| if column == 1 { unit * value } else { value }).unwrap();
        let model = fit_with(&scaled, &mixture());
        for (row, column) in gaps(&observed) {
            assert_near(
                model.predict(row, column) / if column == 1 { unit } else { 1.0 },
                plain.predict(row, column),
                1e-3,
            );
        }
    }
}

#[test]
fn tiny_and_odd_tables_get_finite_fills_by_name() {
    let mut random = Random::new(1, "test");
    for case in 0..120 {
        let shape = (1 + random.below(12) as usize, 1 + random.below(7) as usize);
        let kinds: Vec<u64> = (0..shape.1).map(|_| random.below(6)).collect();
        let mut cell = |row: usize, column: usize| match kinds[column] {
            _ if (row, column) == (0, 0) => Some(1.0),
            _ if random.uniform() < 0.3 => None,
            0 => None,
            1 => Some(0.0),
            2 => Some(random.below(2) as f64),
            3 => Some((20.0 * random.normal()).exp()),
            4 => Some(row as f64),
            _ => Some(random.normal()),
        };
        let model = fit_with(&from_fn(shape, &mut cell), &mixture());
        assert!(answers(&model).iter().all(|(fill, deviation)| fill.is_finite() && deviation.is_finite()), "{case}");
        assert_eq!(answers(&Model::from_stored(model.to_stored()).unwrap()), answers(&model), "{case}");
    }
}

#[test]
fn limits_end_it_with_a_usable_model() {
    let observed = with_gaps(&curved(300, 1), 1);
    let limits = [Limits::new().with_time_limit(Duration::ZERO), Limits::new().with_max_iterations(1)];
    for (limits, status) in limits.into_iter().zip([Status::TimeLimit, Status::IterationLimit]) {
        let model = fit_with(&observed, &mixture().with_limits(limits));
        assert_eq!(model.summary().status, status);
        assert!(predictions(&model).iter().all(|fill| fill.abs() < 10.0));
    }
}

#[test]
fn it_has_no_use_for_a_rank_or_a_weight() {
    for settings in [mixture().with_rank(2), mixture().with_lambda(1.0), fancl().with_fill_text(true)] {
        assert!(settings.check().is_err(), "{settings:?}");
    }
}

#[test]
fn the_held_out_cells_of_short_columns_do_not_give_themselves_away() {
    let mut random = Random::new(1, "test");
    let observed = with_gaps(&Mat::from_fn(3, 300, |_, _| random.normal()), 1);
    let model = fit_with(&observed, &mixture());
    let errors: Vec<f64> = model.summary().column_errors.iter().map(|error| error.rmse).collect();
    // Pure noise of deviation 1 cannot be predicted.
    assert!(mc_eval::rmse(&errors, &vec![0.0; errors.len()]).unwrap() > 0.85);
}
