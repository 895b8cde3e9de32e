//! Multiple imputation.

use crate::support::*;
use mc_model::linalg::Random;
use mc_model::{Draw, Mat, Model, Observed, Settings, SolverKind};

/// Some draws of a model of numbers.
fn draws<'a>(model: &'a Model, observed: &'a Observed, count: usize) -> Vec<Draw<'a>> {
    let draws = model.draws(observed, &[], 0).unwrap();
    (0..count).map(|index| draws.draw(index).unwrap()).collect()
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
}

#[test]
fn a_draw_keeps_the_entries_and_comes_again_with_its_seed() {
    for observed in [table(), noisy(1), with_gaps(&curved(200, 1), 1)] {
        let model = fit(&observed);
        let (first, again) = (draws(&model, &observed, 2), draws(&model, &observed, 1));
        assert!(observed.iter().all(|(row, column, value)| first[0].get(row, column) == Some(value)));
        assert!(gaps(&observed).all(|(row, column)| first[0].get(row, column) == again[0].get(row, column)));
        assert!(gaps(&observed).all(|(row, column)| first[0].get(row, column) != first[1].get(row, column)));
    }
}

#[test]
fn the_truth_is_as_far_from_the_draws_as_they_are_from_each_other() {
    let problem = mc_eval::Synthetic::new((60, 50), 2).with_density(1.0).with_noise(0.3).generate(1).unwrap();
    let square = Mat::from_fn(60, 50, |row, column| problem.observed.get(row, column).unwrap());
    let problem = mc_eval::Synthetic::new((300, 8), 2).with_density(1.0).with_noise(1e-3).generate(1).unwrap();
    let quiet = Mat::from_fn(300, 8, |row, column| problem.observed.get(row, column).unwrap());
    for (case, table) in [square, curved(600, 1), series(600, 2, 1), wide_curve(), quiet].iter().enumerate() {
        let observed = with_gaps(table, 1);
        let model = fit(&observed);
        let all = draws(&model, &observed, 9);
        // It is the least or the greatest of ten values a fifth of the time.
        let is_outside = |&(row, column): &(usize, usize)| {
            let (least, most) = range(&all.iter().map(|draw| draw.get(row, column).unwrap()).collect::<Vec<f64>>());
            !(least..=most).contains(&table[(row, column)])
        };
        let share = gaps(&observed).filter(is_outside).count() as f64 / gaps(&observed).count() as f64;
        assert!((0.08..0.3).contains(&share), "{share} in case {case}, by {}", model.summary().solver);
    }
}

#[test]
fn the_uncertainty_of_the_parameters_is_in_the_draws() {
    // With 20 of 420 values known, their mean has a variance of 1/20. Noise alone would move the fills' mean by 1/400.
    let mut random = Random::new(1, "test");
    let observed = from_fn((420, 2), |row, column| (column == 0 || row % 21 == 0).then(|| random.normal()));
    let model = fit_with(&observed, &named(SolverKind::Covariance));
    let mean = |draw: &Draw<'_>| (0..420).map(|row| draw.get(row, 1).unwrap()).sum::<f64>() / 420.0;
    let (_, variance) = mean_and_variance(&draws(&model, &observed, 40).iter().map(mean).collect::<Vec<f64>>());
    assert!((0.015..0.15).contains(&variance), "{variance}");
}

#[test]
fn the_draws_of_an_exact_fit_are_its_fills() {
    let problem = exact();
    let model = fit(&problem.observed);
    let draw = &draws(&model, &problem.observed, 1)[0];
    for (row, column) in gaps(&problem.observed) {
        assert_near(draw.get(row, column).unwrap(), problem.truth.get(row, column), 1e-4);
    }
}

#[test]
fn drawn_labels_suit_their_rows_numbers() {
    for groups in [3, 40] {
        let (table, labels) = grouped(1000, groups, 2);
        let (observed, categories) = (Observed::from_dense(table.as_ref()).unwrap(), [category(&labels)]);
        let model = Model::fit_table(&observed, &categories, &Settings::new().with_fill_text(true)).unwrap();
        let draw = model.draws(&observed, &categories, 0).unwrap().draw(0).unwrap();
        let right = (0..1000).step_by(5).filter(|&row| draw.label(row, 0) == Some(&labels[row])).count();
        assert!(right > 120, "{right} of 200 with {groups} groups");
        assert_eq!(draw.label(1, 0), Some(&*labels[1]));
    }
}

#[test]
fn another_table_is_refused() {
    let observed = table();
    assert!(fit(&observed).draws(&observed.filter(|row, _, _| row > 0), &[], 0).is_err());
}
