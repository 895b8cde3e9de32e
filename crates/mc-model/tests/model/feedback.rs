//! What values are taken for in a fit for lists.

use crate::support::*;
use mc_model::linalg::Random;
use mc_model::{Feedback, Model, Settings};

fn feedback_of(draw: fn(&mut Random) -> f64) -> Feedback {
    let mut random = Random::new(1, "test");
    Feedback::of(&clicks(1).map(|_, _, _| draw(&mut random)).unwrap())
}

#[test]
fn long_tails_and_flags_are_counts() {
    let draws: [fn(&mut Random) -> f64; 7] = [
        |random| if random.uniform() < 0.002 { -1.0 } else { random.uniform().recip().floor() },
        |random| (2.0 * random.normal() + 4.0).exp().ceil(),
        |random| (random.uniform().ln() / 0.4_f64.ln()).ceil(),
        |random| 1.0 + f64::from(random.uniform() < 0.02),
        |random| f64::from(random.uniform() < 0.2),
        |random| f64::from(random.uniform() < 0.8),
        |random| 1e-6 * random.normal().exp(),
    ];
    assert_eq!(draws.map(feedback_of), [Feedback::Counts; 7]);
}

#[test]
fn scales_are_ratings() {
    let draws: [fn(&mut Random) -> f64; 8] = [
        |random| 1.0 + f64::from(random.uniform() < 0.45),
        |random| if random.uniform() < 0.55 { 1.0 } else { 2.0 + random.below(4) as f64 },
        |random| 1.0 + random.below(5) as f64,
        |random| [1.0, 3.0, 4.0, 5.0, 5.0, 5.0, 5.0][random.below(7) as usize],
        |random| if random.uniform() < 0.01 { 99.0 } else { 1.0 + random.below(5) as f64 },
        |random| random.below(101) as f64,
        |random| 20.0 * random.uniform() - 10.0,
        |random| if random.uniform() < 0.3 { 1.0 } else { -1.0 },
    ];
    assert_eq!(draws.map(feedback_of), [Feedback::Ratings; 8]);
}

#[test]
fn the_size_of_a_count_changes_no_list() {
    let counts = clicks(1).map(|row, column, _| 2_f64.powi(((row + column) % 15) as i32)).unwrap();
    assert_eq!(fit_for_lists(&counts).recommend(3, 10), fit_for_lists(&clicks(1)).recommend(3, 10));
}

#[test]
fn the_zeros_of_a_full_grid_are_cells_to_recommend() {
    let sparse = clicks(1);
    let grid = from_fn(sparse.shape(), |row, column| sparse.get(row, column).or(Some(0.0)));
    let model = fit_for_lists(&grid);
    assert_eq!(model.recommend(3, 10), fit_for_lists(&sparse).recommend(3, 10));
    let one_full_row = grid.filter(|row, _, _| row == 3);
    assert_eq!(model.lists(10).for_new_rows(&one_full_row).unwrap()[3], model.recommend(3, 10));
}

#[test]
fn a_grid_of_ratings_with_zeros_in_its_gaps_is_those_ratings() {
    let sparse = rated_clicks(1);
    let grid = from_fn(sparse.shape(), |row, column| sparse.get(row, column).or(Some(0.0)));
    assert_eq!(fit_for_lists(&grid).recommend(3, 10), fit_for_lists(&sparse).recommend(3, 10));
}

#[test]
fn a_columns_own_price_is_no_rating_but_its_own_stars_are() {
    let by_column = |value: fn(usize) -> f64| Feedback::of(&clicks(1).map(|_, column, _| value(column)).unwrap());
    assert_eq!(by_column(|column| 9.99 + column as f64), Feedback::Clicks);
    assert_eq!(by_column(|column| 1.0 + (column % 5) as f64), Feedback::Ratings);
}

#[test]
fn a_lone_zero_is_no_click_but_is_not_recommended() {
    let (sparse, counts) = (clicks(1), Settings::new().for_lists().with_feedback(Feedback::Counts));
    let whole = fit_for_lists(&sparse).recommend(3, 11);
    let zero = |row: usize, column: usize| (row == 3 && column == whole[0].0).then_some(0.0);
    let with_zero = from_fn(sparse.shape(), |row, column| sparse.get(row, column).or(zero(row, column)));
    assert_eq!(fit_with(&with_zero, &counts).recommend(3, 10), whole[1..]);
}

#[test]
fn counts_that_are_all_zero_are_an_error() {
    let counts = Settings::new().for_lists().with_feedback(Feedback::Counts);
    let error = Model::fit_with(&clicks(1).map(|_, _, _| 0.0).unwrap(), &counts).unwrap_err();
    assert!(error.to_string().contains("counts above 0"));
}

#[test]
fn feedback_is_refused_in_a_fit_for_values() {
    assert!(Settings::new().with_feedback(Feedback::Clicks).check().is_err());
}
