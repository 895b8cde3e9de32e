//! The columns that are most like one.

use crate::support::*;
use mc_model::linalg::internal::vector;
use mc_model::{Model, Settings, SolverKind};

fn nearest(model: &Model, column: usize, count: usize) -> Vec<(usize, f64)> {
    model.lists(count).similar_to(&[column]).unwrap().remove(0)
}

#[test]
fn a_rankers_nearest_columns_are_of_the_same_taste() {
    let model = fit_for_lists(&clicks(1));
    for column in 0..80 {
        for (other, likeness) in nearest(&model, column, 3) {
            assert!(other != column && other % TASTES == column % TASTES && likeness > 0.0 && likeness <= 1.0);
        }
    }
}

#[test]
fn for_values_a_likeness_is_the_correlation_of_the_predictions_lowered_by_the_count() {
    let observed = exact().observed;
    let model = fit_with(&observed, &Settings::new().with_scaling(mc_model::Scaling::Raw));
    let centred = |column: usize| {
        let all: Vec<f64> = (0..model.shape().0).map(|row| model.predict(row, column)).collect();
        let mean = all.iter().sum::<f64>() / all.len() as f64;
        all.iter().map(|value| value - mean).collect::<Vec<_>>()
    };
    for (other, likeness) in nearest(&model, 2, 1000) {
        let (ours, theirs, count) = (centred(2), centred(other), observed.column_len(other) as f64);
        let correlation = vector::dot(&ours, &theirs) / vector::norm(&ours) / vector::norm(&theirs);
        assert_near(likeness, correlation * count / (count + 3.0), 1e-5);
    }
}

#[test]
fn in_a_mixture_the_nearest_column_is_the_one_that_moves_with_it() {
    let mut random = mc_model::linalg::Random::new(1, "test");
    let causes = mc_model::Mat::from_fn(200, 3, |_, _| random.normal());
    let noisy_copy = |row: usize, at: usize| (at + 1) as f64 * (causes[(row, at % 3)] + 0.2 * random.normal());
    let model = fit_with(&with_gaps(&mc_model::Mat::from_fn(200, 6, noisy_copy), 1), &named(SolverKind::Mixture));
    for column in 0..6 {
        let (other, likeness) = nearest(&model, column, 1)[0];
        assert!(other == (column + 3) % 6 && likeness > 0.85, "{column}: {other} at {likeness}");
    }
}

#[test]
fn an_unknown_column_and_a_model_of_biases_are_errors() {
    assert!(fit_for_lists(&clicks(1)).lists(3).similar_to(&[80]).is_err());
    let biases = fit_with(&stars(), &named(SolverKind::Variational).with_rank(0));
    assert!(biases.lists(3).similar_to(&[0]).unwrap_err().to_string().contains("biases"));
}
