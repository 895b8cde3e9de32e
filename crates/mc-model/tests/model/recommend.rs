//! A row's best columns.

use crate::support::*;
use mc_model::{Observed, Settings};

fn columns(list: &[(usize, f64)]) -> Vec<usize> {
    list.iter().map(|item| item.0).collect()
}

#[test]
fn a_list_is_the_rows_best_unseen_columns_best_first() {
    let problem = exact();
    let mut unseen: Vec<usize> = (0..50).filter(|&column| problem.observed.get(7, column).is_none()).collect();
    unseen.sort_by(|&a, &b| problem.truth.get(7, b).total_cmp(&problem.truth.get(7, a)));
    let model = fit(&problem.observed);
    assert_eq!(columns(&model.recommend(7, 5)), unseen[..5]);
    assert_eq!(columns(&model.recommend(7, 1000)), unseen);
    assert_eq!(model.recommend(7, 0), []);
}

#[test]
fn each_column_comes_with_its_prediction() {
    let model = fit(&stars());
    let list = model.recommend(3, 10);
    assert_eq!(list.len(), 10);
    assert!(list.iter().all(|&(column, prediction)| prediction == model.predict(3, column)));
}

#[test]
fn scores_are_compared_before_they_are_clipped() {
    let free = fit(&exact().observed).recommend(7, 5);
    let clipped = fit_with(&exact().observed, &Settings::new().with_max(-100.0)).recommend(7, 5);
    assert_eq!(columns(&clipped), columns(&free));
    assert!(clipped.iter().all(|item| item.1 == -100.0));
}

#[test]
fn a_tie_goes_to_the_earlier_column() {
    let constant = Observed::from_triplets((3, 6), cells((3, 6)).map(|(row, column)| (row, column, 1.0))).unwrap();
    assert_eq!(columns(&fit_with(&constant, &fancl()).recommend(UNSEEN, 4)), [0, 1, 2, 3]);
}

#[test]
fn a_column_with_no_entries_is_never_listed() {
    let model = fit(&table().filter(|_, column, _| column != 2));
    let mut listed = columns(&model.recommend(UNSEEN, 8));
    listed.sort_unstable();
    assert_eq!(listed, [0, 1, 3, 4, 5, 6, 7]);
}
