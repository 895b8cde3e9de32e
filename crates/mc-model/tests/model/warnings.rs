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
