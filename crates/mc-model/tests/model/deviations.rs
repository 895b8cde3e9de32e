//! How sure a model says that it is.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Observed, Settings, SolverKind};

/// The share of some hidden entries that lie within 1.645 deviations of their predictions.
fn covered(observed: &Observed, settings: &Settings) -> f64 {
    let split = mc_eval::split(observed, 0.2, 99).unwrap();
    let model = fit_with(&split.train, settings);
    let deviations = model.deviations();
    let mut inside = 0;
    for (row, column, value) in split.test.iter() {
        if (model.predict(row, column) - value).abs() <= 1.645 * deviations.get(row, column).unwrap() {
            inside += 1;
        }
    }
    f64::from(inside) / split.test.len() as f64
}

fn sparse() -> Observed {
    Synthetic::new((250, 200), 3).with_density(0.2).with_noise(0.5).generate(1).unwrap().observed
}

#[test]
fn nine_in_ten_values_of_a_sparse_matrix_are_covered() {
    assert_near(covered(&sparse(), &Settings::new()), 0.9, 0.03);
}

#[test]
fn nine_in_ten_values_of_a_table_are_covered() {
    let table = Synthetic::new((1200, 8), 6).with_density(1.0).with_noise(0.5).generate(1).unwrap().observed;
    let in_own_units = table.map(|_, column, value| value * 10f64.powi(column as i32)).unwrap();
    assert_near(covered(&in_own_units, &Settings::new()), 0.9, 0.03);
}

#[test]
fn nine_in_ten_values_are_covered_after_tuning_a_named_solver() {
    assert_near(covered(&sparse(), &named(SolverKind::Lmafit)), 0.9, 0.03);
}

#[test]
fn with_nothing_held_out_a_deviation_is_a_little_above_the_noise() {
    let settings = named(SolverKind::Als).with_rank(3).with_scaling(mc_model::Scaling::Raw);
    let deviation = fit_with(&sparse(), &settings).deviations().get(3, 4).unwrap();
    assert!((0.48..0.65).contains(&deviation), "{deviation}");
}

#[test]
fn unseen_ids_are_more_doubtful_than_seen_ones() {
    let model = fit(&stars());
    let deviations = model.deviations();
    let seen = deviations.get(3, 4).unwrap();
    assert!(deviations.get(UNSEEN, 4).unwrap() > seen);
    assert!(deviations.get(3, UNSEEN).unwrap() > seen);
}

#[test]
fn a_deviation_does_not_depend_on_what_was_asked_before() {
    let model = fit(&noisy(1));
    let shared = model.deviations();
    for (row, column) in cells((4, 4)) {
        assert_eq!(shared.get(row, column).unwrap(), model.deviations().get(row, column).unwrap());
    }
}
