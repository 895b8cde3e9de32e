//! Entries that fall into blocks with no row or column in common.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::{Observed, Scaling, Settings, Warning};

/// Rows under 30 have entries only in columns under 20, and the other rows only in the other columns.
fn two_blocks(noise: f64) -> Observed {
    let observed = Synthetic::new((60, 40), 2).with_density(0.8).with_noise(noise).generate(1).unwrap().observed;
    observed.filter(|row, column, _| (row < 30) == (column < 20))
}

#[test]
fn blocks_are_counted_in_a_warning() {
    assert_eq!(fit(&two_blocks(0.1)).summary().warnings, [Warning::Disconnected(2)]);
}

#[test]
fn a_cell_between_blocks_is_predicted_as_for_an_unseen_row() {
    let model = fit(&two_blocks(0.1));
    assert_eq!(model.predict(0, 30), model.predict(UNSEEN, 30));
    assert_ne!(model.predict(0, 10), model.predict(UNSEEN, 10));
}

#[test]
fn a_cell_between_blocks_is_as_doubtful_as_for_an_unseen_row() {
    let model = fit(&two_blocks(0.1));
    let deviations = model.deviations();
    assert_eq!(deviations.get(0, 30).unwrap(), deviations.get(UNSEEN, 30).unwrap());
}

#[test]
fn blocks_are_not_called_exact() {
    assert!(fit(&two_blocks(0.0)).summary().reason.as_ref().unwrap().starts_with("No exact low-rank fit"));
}

#[test]
fn a_raw_fit_fills_between_blocks_from_its_matrix() {
    let model = fit_with(&two_blocks(0.1), &Settings::new().with_scaling(Scaling::Raw).with_rank(2));
    assert_ne!(model.predict(0, 30), model.predict(UNSEEN, 30));
}
