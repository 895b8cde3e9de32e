//! The range that predictions are kept in.

use crate::support::*;
use mc_model::{Model, Observed, Scaling, Settings};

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

/// The least and the greatest fill that any row could get in `column`.
fn limits(model: &Model, column: usize) -> (f64, f64) {
    let other = usize::from(column == 0);
    range(&[-1e9, 1e9].map(|extreme| model.new_row([(other, extreme)]).unwrap().predict(column)))
}

#[test]
fn a_column_of_ones_and_twos_among_measurements_stays_between_them() {
    let observed = fixture(include_str!("../fixtures/levels-out-of-range.csv"));
    for settings in [Settings::new(), fancl(), Settings::new().with_rank(1)] {
        let model = Model::from_stored(fit_with(&observed, &settings).to_stored()).unwrap();
        assert_eq!([3, 7].map(|row| model.predict(row, 0)), [2.0, 1.0]);
        assert_eq!(limits(&model, 0), (1.0, 2.0));
        assert!(limits(&model, 2).1 > 101.0);
    }
}

#[test]
fn each_column_of_a_survey_keeps_to_its_own_scale() {
    let top = |column: usize| if column == 0 { 2.0 } else { 7.0 };
    let answers = table().map(|_, column, value| (top(column) / 2.0 + value).round().clamp(1.0, top(column))).unwrap();
    let model = fit(&answers);
    assert_eq!([0, 1].map(|column| limits(&model, column)), [(1.0, 2.0), (1.0, 7.0)]);
}

#[test]
fn a_few_whole_numbers_are_not_a_scale() {
    let pairs = [(1.0, 2.13), (2.0, 3.91), (3.0, 6.22), (4.0, 7.87), (5.0, 10.09), (6.0, 11.94), (7.0, 14.16)];
    let model = fit(&from_fn((7, 2), |row, column| Some([pairs[row].0, pairs[row].1][column])));
    assert!(model.new_row([(1, 30.0)]).unwrap().predict(0) > 8.0);
}

#[test]
fn a_film_with_a_few_high_ratings_keeps_the_common_range() {
    for count in [2, 6, 20] {
        let others = stars();
        let rating = |row, column| match column {
            0 => (row < count).then_some(4.0 + (row % 2) as f64),
            _ => others.get(row, column),
        };
        assert_eq!(limits(&fit(&from_fn(others.shape(), rating)), 0), (1.0, 5.0));
    }
}
