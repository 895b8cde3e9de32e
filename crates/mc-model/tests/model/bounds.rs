//! The range that predictions are kept in.

use crate::support::*;
use mc_model::{Observed, Scaling, Settings};

fn ratings() -> Observed {
    noisy(1).map(|_, _, value| (3.0 + 2.0 * value).round().clamp(1.0, 5.0)).unwrap()
}

/// A multiplication table from 1 x 1 to 9 x 9, without its squares.
fn products() -> Observed {
    let known = cells((9, 9)).filter(|(row, column)| row != column);
    Observed::from_triplets((9, 9), known.map(|(row, column)| (row, column, ((row + 1) * (column + 1)) as f64)))
        .unwrap()
}

/// What a model predicts in `column` for a new row whose other values are all `extreme` times those of a known row.
fn stretched(observed: &Observed, column: usize, extreme: f64) -> f64 {
    let others = observed.row(0).filter(|entry| entry.0 != column).map(|(column, value)| (column, extreme * value));
    fit(observed).new_row(others).unwrap().predict(column)
}

#[test]
fn ratings_stay_in_their_range() {
    assert_eq!(range(&predictions(&fit_with(&ratings(), &fancl()))), (1.0, 5.0));
}

#[test]
fn given_bounds_replace_the_range() {
    let model = fit_with(&ratings(), &fancl().with_min(2.0).with_max(2.5));
    assert_eq!(range(&predictions(&model)), (2.0, 2.5));
    assert_eq!(model.predict(UNSEEN, UNSEEN), 2.5);
}

#[test]
fn a_raw_fit_is_not_clipped() {
    let (_, most) = range(&predictions(&fit_with(&ratings(), &fancl().with_scaling(Scaling::Raw))));
    assert!(most > 5.0);
}

#[test]
fn up_to_101_even_levels_make_a_range() {
    for (top, is_range) in [(100.0, true), (101.0, false)] {
        let levels = table().map(|_, _, value| (50.0 + 20.0 * value).round().clamp(0.0, top)).unwrap();
        let most = stretched(&levels, 0, 1e3).max(stretched(&levels, 0, -1e3));
        assert_eq!(most == top, is_range, "{most}");
    }
}

#[test]
fn a_column_with_no_negative_value_gets_no_negative_fill() {
    let observed = table().map(|_, column, value| if column == 0 { value.max(0.0) } else { value }).unwrap();
    let least = |column| stretched(&observed, column, 1e3).min(stretched(&observed, column, -1e3));
    assert_eq!(least(0), 0.0);
    assert!(least(1) < 0.0);
}

#[test]
fn a_constant_column_stays_constant() {
    let model = fit(&table().map(|_, column, value| if column == 3 { -7.5 } else { value }).unwrap());
    assert!((0..300).all(|row| model.predict(row, 3) == -7.5));
}

#[test]
fn an_exact_fit_is_not_clipped() {
    // The greatest entry is 72.
    assert_near(fit(&products()).predict(8, 8), 81.0, 1e-4);
}

#[test]
fn an_exact_fit_keeps_to_given_bounds() {
    assert_eq!(fit_with(&products(), &Settings::new().with_max(75.0)).predict(8, 8), 75.0);
}
