//! Rows and columns that a model has not seen.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::linalg::Random;

#[test]
fn biases_are_recovered_and_serve_unseen_ids() {
    let random = &mut Random::new(1, "test");
    let (rows, columns): (Vec<f64>, Vec<f64>) = (0..200).map(|_| (random.normal(), random.normal())).unzip();
    let pattern = Synthetic::new((200, 200), 1).with_density(0.08).generate(1).unwrap().observed;
    let model = fit(&pattern.map(|row, column, _| 50.0 + rows[row] + columns[column] + 0.1 * random.normal()).unwrap());
    for at in 0..200 {
        assert_near(model.predict(at, UNSEEN), 50.0 + rows[at], 0.35);
        assert_near(model.predict(UNSEEN, at), 50.0 + columns[at], 0.35);
    }
}

#[test]
fn an_unseen_row_and_column_get_the_mean() {
    let observed = stars();
    let mean = observed.values().iter().sum::<f64>() / observed.len() as f64;
    assert_near(fit(&observed).predict(UNSEEN, UNSEEN), mean, 1e-9);
}

#[test]
fn an_unseen_row_of_a_table_gets_about_the_columns_means() {
    let observed = table().map(|_, column, value| value + 100.0 * column as f64).unwrap();
    let model = fit(&observed);
    for column in 0..8 {
        assert_near(model.predict(300, column), column_mean(&observed, column), 0.2);
    }
}

#[test]
fn an_empty_row_is_predicted_as_an_unseen_one() {
    let model = fit(&stars().filter(|row, _, _| row != 4));
    assert!((0..120).all(|column| model.predict(4, column) == model.predict(UNSEEN, column)));
}

#[test]
fn a_column_is_known_if_it_had_entries() {
    let model = fit(&table().filter(|_, column, _| column != 2));
    let unknown: Vec<usize> = (0..10).filter(|&column| !model.knows_column(column)).collect();
    assert_eq!(unknown, [2, 8, 9]);
}
