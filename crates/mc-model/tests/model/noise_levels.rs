//! Rows and columns that have their own levels of noise.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::linalg::Random;
use mc_model::{Model, Observed, SolverKind};

/// Odd rows have three times the noise of even ones, and so has every fourth column.
fn level(row: usize, column: usize) -> f64 {
    0.2 * if row % 2 == 1 { 3.0 } else { 1.0 } * if column.is_multiple_of(4) { 3.0 } else { 1.0 }
}

fn uneven(shape: (usize, usize), density: f64) -> Observed {
    let (observed, mut random) =
        (Synthetic::new(shape, 2).with_density(density).generate(1).unwrap().observed, Random::new(1, "test"));
    observed.map(|row, column, value| value + level(row, column) * random.normal()).unwrap()
}

fn fit_factors(observed: &Observed) -> Model {
    fit_with(observed, &named(SolverKind::Variational).with_scaling(mc_model::Scaling::Uniform))
}

#[test]
fn deviations_follow_the_noise_of_their_row_and_column() {
    for shape in [(700, 500), (500, 700)] {
        let model = fit_factors(&uneven(shape, 0.5));
        let deviations = model.deviations();
        for (row, column) in [(0, 1), (1, 1), (0, 0), (1, 0)] {
            let like = (0..50).map(|at| deviations.get(row + 2 * at, column + 4 * at).unwrap());
            let ratio = like.sum::<f64>() / 50.0 / level(row, column);
            // The priors pull each level a little towards the usual one.
            assert!((0.7..1.6).contains(&ratio), "{ratio} in ({row}, {column}) of {shape:?}");
        }
    }
}

#[test]
fn a_new_row_gets_about_the_level_of_its_fitted_twin() {
    let observed = uneven((300, 300), 0.5);
    let model = fit_factors(&observed);
    let deviations = model.deviations();
    for row in 0..4 {
        let twin = model.new_row(observed.row(row)).unwrap();
        let ratio = twin.deviation(&deviations, 5).unwrap() / deviations.get(row, 5).unwrap();
        assert!((ratio - 1.0).abs() < 0.05, "{ratio} in row {row}");
    }
}

#[test]
fn levels_make_a_model_one_of_version_2_that_comes_back_whole() {
    let model = fit_factors(&uneven((60, 40), 0.5));
    let stored = model.to_stored();
    assert_eq!(stored.version(), 2);
    let again = Model::from_stored(stored.clone()).unwrap();
    assert_eq!(again.deviations().get(1, 4).unwrap(), model.deviations().get(1, 4).unwrap());
    assert_eq!(predictions(&again), predictions(&model));

    let mut damaged = stored;
    damaged.arrays.remove("column_noise_level");
    assert!(Model::from_stored(damaged).unwrap_err().to_string().contains("column_noise_level"));
}
