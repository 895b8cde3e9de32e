//! What a summary warns of.

use crate::support::*;
use mc_model::{Limits, Scaling, SolverKind, Status, Warning};

#[test]
fn ordinary_data_gives_no_warning() {
    for observed in [stars(), table(), exact().observed] {
        assert_eq!(fit(&observed).summary().warnings, []);
    }
}

#[test]
fn empty_rows_are_counted_and_empty_columns_listed() {
    let observed = table().filter(|row, column, _| row >= 3 && column != 2 && column != 5);
    let empty_rows = (0..300).filter(|&row| observed.row(row).len() == 0).count();
    assert_eq!(fit(&observed).summary().warnings, [Warning::EmptyRows(empty_rows), Warning::EmptyColumns(vec![2, 5])]);
}

#[test]
fn a_rank_with_more_freedom_than_entries_is_warned_of() {
    let model = fit_with(&noisy(1), &named(SolverKind::Lmafit).with_rank(12));
    let warning = Warning::TooFewEntries { entries: 500, freedom: 12 * (40 + 25 - 12) };
    assert!(model.summary().warnings.contains(&warning));
}

#[test]
fn a_rank_that_held_out_entries_chose_is_not_warned_of() {
    // Rank 20 has 5000 degrees of freedom here, and there are 2700 entries.
    let model = fit(&stars());
    assert_eq!(model.summary().rank, Some(20));
    assert_eq!(model.summary().warnings, []);
}

#[test]
fn a_rank_that_is_not_reached_is_warned_of() {
    let settings = named(SolverKind::SoftImpute).with_lambda(1e6).with_rank(2).with_scaling(Scaling::Raw);
    assert_eq!(fit_with(&noisy(1), &settings).summary().warnings, [Warning::RankNotReached(2)]);
}

#[test]
fn a_run_that_did_not_converge_is_warned_of() {
    let settings = named(SolverKind::Lmafit).with_rank(2).with_limits(Limits::new().with_max_iterations(1));
    let model = fit_with(&noisy(1), &settings);
    assert_eq!(model.summary().warnings, [Warning::Unfinished(Status::IterationLimit)]);
    assert_eq!(model.summary().warnings[0].to_string(), "the solver reached the iteration limit before it converged");
}

#[test]
fn an_error_that_speaks_only_for_the_large_rows_is_warned_of() {
    for seed in 0..5 {
        assert!(
            warns_of_small_rows(&fit_with(&skewed_rows(), &named(SolverKind::Covariance).with_seed(seed))),
            "seed {seed}"
        );
    }
    assert!(warns_of_small_rows(&fit_with(&skewed_rows(), &fancl())));
}

#[test]
fn a_column_in_a_huge_unit_neither_causes_nor_hides_that_warning() {
    let widened = |_, column, value| if column == 0 { 1e9 * value } else { value };
    assert!(!warns_of_small_rows(&fit(&table().map(widened).unwrap())));
    assert!(warns_of_small_rows(&fit_with(&skewed_rows().map(widened).unwrap(), &named(SolverKind::Covariance))));
}

#[test]
fn the_logarithms_of_skewed_rows_give_no_warning() {
    assert_eq!(fit(&skewed_rows().map(|_, _, value| value.ln()).unwrap()).summary().warnings, []);
}
