//! Tables whose rows are steps in time.

use crate::support::*;
use mc_model::linalg::Random;
use mc_model::{Mat, Observed, Settings, Warning};

/// The error of a straight line between the known cells above and below each gap, which is level beyond the ends.
fn interpolation_error(observed: &Observed, table: &Mat<f64>) -> f64 {
    let fill = |(row, column): (usize, usize)| {
        let known = |row: usize| Some((row as f64, observed.get(row, column)?));
        match ((0..row).rev().find_map(known), (row..table.nrows()).find_map(known)) {
            (Some(above), Some(below)) => above.1 + (below.1 - above.1) * (row as f64 - above.0) / (below.0 - above.0),
            (above, below) => above.or(below).unwrap().1,
        }
    };
    let (fills, values): (Vec<f64>, Vec<f64>) = gaps(observed).map(|gap| (fill(gap), table[gap])).unzip();
    mc_eval::rmse(&fills, &values).unwrap()
}

/// Two columns that share a cycle of 24 steps, each on top of a level that wanders.
fn cycles(rows: usize) -> Mat<f64> {
    let levels = series(rows, 2, 1);
    Mat::from_fn(rows, 2, |row, column| 0.3 * levels[(row, column)] + (row as f64 * std::f64::consts::TAU / 24.0).sin())
}

fn without(table: &Mat<f64>, is_gap: impl Fn(usize, usize) -> bool) -> Observed {
    from_fn(table.shape(), |row, column| (!is_gap(row, column)).then_some(table[(row, column)]))
}

#[test]
fn scattered_gaps_are_filled_as_well_as_a_line_fills_a_walk() {
    let table = series(1500, 3, 1);
    let observed = with_gaps(&table, 1);
    let model = fit(&observed);
    assert!(gap_error(&model, &observed, &table) < 1.03 * interpolation_error(&observed, &table));
    assert_near(coverage(&model, &observed, &table), 0.9, 0.05);
}

#[test]
fn runs_of_gaps_and_whole_steps_follow_the_cycle() {
    let table = cycles(1500);
    let runs = without(&table, |row, column| (row + 61 * column) % 137 < 25);
    let steps = without(&table, |row, _| row % 53 < 10);
    for observed in [runs, steps] {
        let model = fit(&observed);
        assert!(gap_error(&model, &observed, &table) < 0.5 * interpolation_error(&observed, &table));
        assert_near(coverage(&model, &observed, &table), 0.9, 0.07);
        assert!(!model.summary().warnings.iter().any(|warning| matches!(warning, Warning::EmptyRows(_))));
    }
}

#[test]
fn a_single_column_is_a_series_too() {
    let table = series(500, 1, 2);
    let observed = with_gaps(&table, 1);
    assert!(gap_error(&fit(&observed), &observed, &table) < 1.1 * interpolation_error(&observed, &table));
}

#[test]
fn the_steps_of_a_wide_table_may_run_along_its_rows() {
    let table = series(400, 5, 3);
    let observed = with_gaps(&table, 1);
    let wide = observed.transposed();
    assert!(
        gap_error(&fit(&wide), &wide, &table.transpose().to_owned()) < 1.1 * interpolation_error(&observed, &table)
    );
}

#[test]
fn unordered_leaves_the_neighbours_out() {
    let table = series(600, 3, 1);
    let observed = with_gaps(&table, 1);
    let model = fit_with(&observed, &Settings::new().with_unordered(true));
    assert!(gap_error(&model, &observed, &table) > 2.0 * interpolation_error(&observed, &table));
}

#[test]
fn a_new_row_is_filled_without_neighbours_and_says_so_by_its_deviation() {
    let walk = series(1000, 2, 4);
    let table = Mat::from_fn(1000, 2, |row, column| walk[(row, 0)] + column as f64 * 0.5 * walk[(row, 1)]);
    let observed = with_gaps(&table, 1);
    let model = fit(&observed);
    let deviations = model.deviations();
    let row = model.new_row([(0, 1.0)]).unwrap();
    assert_near(row.predict(1), 1.0, 0.6);
    assert!(row.deviation(&deviations, 1).unwrap() > 2.0 * gap_error(&model, &observed, &table));
}

#[test]
fn gaps_at_the_ends_of_a_trend_are_filled_from_the_other_columns() {
    let mut random = Random::new(1, "test");
    let table = Mat::from_fn(400, 3, |row, column| (1 + column) as f64 * 0.5 * row as f64 + random.normal());
    let observed =
        without(&table, |row, column| (column == 1 && !(30..370).contains(&row)) || (row + 3 * column) % 17 == 0);
    // The noise alone is 1, and that of the other columns adds about as much.
    assert!(gap_error(&fit(&observed), &observed, &table) < 3.0);
}

#[test]
fn a_spike_does_not_spread_to_the_gaps_beside_it() {
    let table = series(400, 2, 1);
    let observed = without(&table, |row, _| row % 10 == 1)
        .map(|row, at, value| if (row, at) == (200, 0) { -999.0 } else { value })
        .unwrap();
    let model = fit(&observed);
    assert_near(model.predict(201, 0), table[(201, 0)], 1.0);
    assert_near(model.predict(200, 0), -999.0, 1e-9);
    assert_eq!(model.summary().warnings, [Warning::WildValues(vec![0])]);
}
