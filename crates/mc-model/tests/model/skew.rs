//! Tables that span orders of magnitude.

use crate::support::*;
use mc_model::linalg::Random;
use mc_model::{Category, Mat, Model, Observed, Settings, Warning};

/// The share of the fills that are off by more than this factor, in rows that have any value.
fn share_off_by(factor: f64, model: &Model, observed: &Observed, truth: impl Fn(usize, usize) -> f64) -> f64 {
    let informed = || gaps(observed).filter(|&(row, _)| observed.row(row).len() > 0);
    let is_off = |&(row, column): &(usize, usize)| {
        !(1.0 / factor..factor).contains(&(model.predict(row, column) / truth(row, column)))
    };
    informed().filter(is_off).count() as f64 / informed().count() as f64
}

#[test]
fn the_fills_of_skewed_rows_are_of_their_own_rows_size() {
    let observed = skewed_rows();
    let row_mean =
        |row: usize, _| observed.row(row).map(|(_, value)| value).sum::<f64>() / observed.row(row).len() as f64;
    for seed in 0..3 {
        let model = fit_with(&observed, &Settings::new().with_seed(seed));
        assert_eq!(share_off_by(2.0, &model, &observed, row_mean), 0.0);
        assert!(!warns_of_small_rows(&model));
    }
}

#[test]
fn rows_in_units_of_their_own_are_filled_on_their_own_scales() {
    let mut random = Random::new(1, "test");
    for shape in [(12, 16), (200, 2), (300, 10), (10, 40)] {
        // Some rows are negative, and two dwarf the rest.
        let size =
            |row: usize| if row < 2 { 1e12 } else { [93.0, -2.0, 0.4, 18.0, 5000.0][row % 5] + row as f64 * 1e-3 };
        let mut rows: Vec<usize> = (0..shape.0).collect();
        (1..shape.0).for_each(|at| rows.swap(at, random.below(at as u64 + 1) as usize));
        let table = Mat::from_fn(shape.0, shape.1, |row, _| size(rows[row]) * (1.0 + 0.01 * random.normal()));
        let observed = with_gaps(&table, 1);
        let off = share_off_by(1.1, &fit(&observed), &observed, |row, column| table[(row, column)]);
        assert!(off < 0.02, "{off} of {shape:?}");
    }
}

#[test]
fn a_power_law_is_followed_on_a_log_scale_with_intervals_that_hold() {
    let mut random = Random::new(2, "test");
    let logs: Vec<f64> = (0..2000).map(|_| 3.0 * random.normal()).collect();
    let table =
        Mat::from_fn(2000, 3, |row, column| ([1.0, 0.6, -0.8][column] * logs[row] + 0.1 * random.normal()).exp());
    let observed = with_gaps(&table, 1);
    let model = fit(&observed);
    assert!(share_off_by(2.0, &model, &observed, |row, column| table[(row, column)]) < 0.01);
    assert_near(coverage(&model, &observed, &table), 0.9, 0.04);
}

#[test]
fn small_countries_are_not_hidden_by_large_ones() {
    let (logs, labels) = grouped(2000, 100, 1);
    let table = Mat::from_fn(2000, 2, |row, column| (0.2 * logs[(row, column)]).exp());
    let observed = with_gaps(&table, 1);
    let model =
        Model::fit_table(&observed, &[Category::new("country", labels.iter().map(Some))], &Settings::new()).unwrap();
    assert!(share_off_by(2.0, &model, &observed, |row, column| table[(row, column)]) < 0.02);
}

#[test]
fn skewed_noise_is_filled_no_worse_than_by_its_mean() {
    let mut random = Random::new(3, "test");
    let table = Mat::from_fn(2000, 4, |_, _| random.normal().powi(4));
    let observed = with_gaps(&table, 1);
    let (means, values): (Vec<f64>, Vec<f64>) = gaps(&observed).map(|gap| (3.0, table[gap])).unzip();
    assert!(gap_error(&fit(&observed), &observed, &table) < 1.03 * mc_eval::rmse(&means, &values).unwrap());
}

#[test]
fn one_slip_of_the_decimal_point_harms_no_fill() {
    let mut random = Random::new(4, "test");
    let shared: Vec<f64> = (0..400).map(|_| random.normal()).collect();
    let table = Mat::from_fn(400, 6, |row, _| 20.0 + 2.0 * shared[row] + 0.5 * random.normal());
    let observed = with_gaps(&table, 1).filter(|row, column, _| row != 5 || column < 3);
    let clean = gap_error(&fit(&observed), &observed, &table);
    let (slipped, _) = observed.row(5).next().unwrap();
    for factor in [10.0, 1e4, -50.0] {
        let typed = observed
            .map(|row, column, value| if (row, column) == (5, slipped) { factor * value } else { value })
            .unwrap();
        let model = fit(&typed);
        assert!(gap_error(&model, &typed, &table) < 1.05 * clean, "{factor}");
        assert_near(coverage(&model, &typed, &table), 0.9, 0.06);
    }
}

#[test]
fn a_long_tail_is_not_taken_for_a_slip() {
    let mut random = Random::new(5, "test");
    for (rows, spread) in [(20, 1.0), (60, 1.0), (200, 0.5), (200, 2.0), (500, 4.0)] {
        let observed = with_gaps(&Mat::from_fn(rows, 6, |_, _| (spread * random.normal()).exp()), 1);
        assert!(
            !fit(&observed).summary().warnings.iter().any(|it| matches!(it, Warning::WildValues(_))),
            "{rows}, {spread}"
        );
    }
}
