//! When a fit is called exact, and when it must not be.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::linalg::Random;
use mc_model::{Limits, Mat, Model, Observed, Scaling, Settings, SolverKind, Warning};
use std::time::Duration;

fn is_called_exact(model: &Model) -> bool {
    model.summary().reason.as_ref().is_some_and(|reason| reason.contains("exactly"))
}

fn two_huge_rows() -> Observed {
    fixture(include_str!("../fixtures/two-huge-rows.csv"))
}

fn low_rank((rows, columns): (usize, usize), rank: usize, random: &mut Random) -> Mat<f64> {
    Mat::from_fn(rows, rank, |_, _| random.normal()) * Mat::from_fn(rank, columns, |_, _| random.normal())
}

/// Entries of rank 1 that are written to six decimals, which leaves three rows few digits, and the truth.
fn six_decimals() -> (Observed, Mat<f64>) {
    let random = &mut Random::new(1, "test");
    let signal = low_rank((200, 30), 1, random);
    let truth = Mat::from_fn(200, 30, |row, column| signal[(row, column)] * if row < 3 { 1e-4 } else { 1.0 });
    let rounded = |row, column| (random.uniform() < 0.6).then(|| f64::round(1e6 * truth[(row, column)]) / 1e6);
    (from_fn((200, 30), rounded), truth)
}

/// The sizes of `count` rows or columns: all alike, a few huge, or spread over twelve powers of ten.
fn sizes(count: usize, random: &mut Random) -> Vec<f64> {
    let kind = random.below(3);
    let size = |at: usize| match kind {
        0 => 1.0,
        1 => 10f64.powi(if at < 2 { 11 } else { 0 }),
        _ => 10f64.powf(12.0 * random.uniform() - 6.0),
    };
    (0..count).map(size).collect()
}

/// The worst error in any row or column, as a share of the largest value there.
fn worst_line(model: &Model, observed: &Observed) -> f64 {
    let mut of_rows = vec![0.0; observed.shape().0];
    let mut of_columns = vec![0.0; observed.shape().1];
    for (row, column, value) in observed.iter() {
        of_rows[row] = value.abs().max(of_rows[row]);
        of_columns[column] = value.abs().max(of_columns[column]);
    }
    let share = |(row, column, value): (usize, usize, f64)| {
        (model.predict(row, column) - value).abs() / f64::min(of_rows[row], of_columns[column])
    };
    observed.iter().map(share).fold(0.0, f64::max)
}

#[test]
fn whatever_is_called_exact_meets_every_row_and_column() {
    let mut claims = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed, "test");
        let longest = [3, 6, 14][seed as usize % 3];
        let shape = (2 + random.below(longest) as usize, 2 + random.below(longest) as usize);
        let signal = low_rank(shape, 1 + random.below(2) as usize, random);
        let (rows, columns) = (sizes(shape.0, random), sizes(shape.1, random));
        let noise = [0.0, 0.0, 1e-3, 0.3][random.below(4) as usize];
        let observed = from_fn(shape, |row, column| {
            let value = rows[row] * columns[column] * (signal[(row, column)] + noise * random.normal());
            (row == column || random.uniform() < 0.85).then_some(value)
        });
        let model = fit(&observed);
        if is_called_exact(&model) {
            claims += 1;
            assert!(noise == 0.0 && worst_line(&model, &observed) <= 1e-4, "seed {seed}");
        }
    }
    assert!(claims > 70, "{claims}");
}

#[test]
fn low_rank_is_recovered_on_the_scale_of_each_cell() {
    for seed in 0..60 {
        let random = &mut Random::new(seed, "test");
        let shape = (14 + random.below(20) as usize, 14 + random.below(20) as usize);
        let rank = 1 + seed as usize % 3;
        let signal = low_rank(shape, rank, random);
        let (rows, columns) = (sizes(shape.0, random), sizes(shape.1, random));
        let truth = |row: usize, column: usize| rows[row] * columns[column] * signal[(row, column)];
        let observed = from_fn(shape, |row, column| (random.uniform() < 0.8).then(|| truth(row, column)));
        let settings = if seed % 4 == 0 { Settings::new().with_scaling(Scaling::Raw) } else { Settings::new() };
        let model = fit_with(&observed, &settings);
        assert!(is_called_exact(&model) && model.summary().rank == Some(rank), "seed {seed}");
        for (row, column) in cells(shape) {
            let error = (model.predict(row, column) - truth(row, column)) / rows[row] / columns[column];
            assert!(error.abs() < 1e-5, "seed {seed}: {error}");
        }
    }
}

#[test]
fn a_small_new_row_is_exact_beside_huge_ones() {
    let problem = exact();
    let model = fit(&problem.observed.map(|row, _, value| if row < 2 { 1e12 * value } else { value }).unwrap());
    let truth = |column| problem.truth.get(5, column) + problem.truth.get(6, column);
    let row = model.new_row((0..6).map(|column| (column, truth(column)))).unwrap();
    for column in 6..50 {
        assert_near(row.predict(column), truth(column), 1e-6);
    }
}

#[test]
fn two_huge_rows_do_not_make_a_table_exact() {
    let loose = Settings::new().with_limits(Limits::new().with_tolerance(1e-4));
    for settings in [Settings::new(), loose, Settings::new().with_rank(2), named(SolverKind::Als)] {
        let model = fit_with(&two_huge_rows(), &settings);
        assert!(!is_called_exact(&model) && model.summary().validation.is_some(), "{settings:?}");
    }
    // The seventh row lies between 91 and 95.
    let model = fit(&two_huge_rows());
    assert!((0..16).all(|column| (91.0..95.0).contains(&model.predict(6, column))) && !warns_of_small_rows(&model));
}

#[test]
fn nor_do_two_huge_columns_of_a_raw_fit() {
    assert!(!is_called_exact(&fit_with(&two_huge_rows().transposed(), &Settings::new().with_scaling(Scaling::Raw))));
}

#[test]
fn nor_do_huge_rows_and_huge_columns_together() {
    let random = &mut Random::new(1, "test");
    let cross = from_fn((20, 20), |row, column| {
        let size = if row == 0 || column == 0 { 1e12 } else { 1.0 };
        (size > 1.0 || (row + 2 * column) % 7 != 0).then(|| size * (1.0 + random.uniform()))
    });
    assert!(!is_called_exact(&fit(&cross)));
}

#[test]
fn a_large_level_does_not_hide_the_noise_on_it() {
    let random = &mut Random::new(1, "test");
    let by_row = noisy(1).map(|row, _, _| 1e8 * (1 + row) as f64 + random.normal()).unwrap();
    let common = noisy(1).map(|_, _, _| 1e9 + random.normal()).unwrap();
    for observed in [by_row.transposed(), by_row, common] {
        for settings in [Settings::new(), Settings::new().with_scaling(Scaling::Raw)] {
            assert!(!is_called_exact(&fit_with(&observed, &settings)));
        }
    }
}

#[test]
fn a_column_of_noise_among_related_ones_is_not_exact_if_it_has_gaps() {
    let random = &mut Random::new(1, "test");
    let related = low_rank((40, 6), 1, random);
    let complete =
        from_fn((40, 6), |row, column| Some(if column == 0 { random.normal() } else { related[(row, column)] }));
    assert!(!is_called_exact(&fit(&complete.filter(|row, column, _| row % 9 != column))));
    assert!(is_called_exact(&fit(&complete.filter(|row, column, _| row % 9 != column || column == 0))));
}

#[test]
fn a_coincidence_among_a_few_whole_numbers_is_not_a_rank() {
    assert!(!is_called_exact(&fit(&fixture("1,2\n2,4\n5,"))));
    assert_near(fit(&fixture("1,2\n2,4\n3,6\n5,")).predict(3, 1), 10.0, 1e-6);
}

#[test]
fn a_repeated_row_does_not_test_a_rank() {
    assert!(!is_called_exact(&fit(&fixture("1.37,2.91\n1.37,2.91\n0,0\n5.113,\n,7.74"))));
}

#[test]
fn rows_with_fewer_values_than_the_rank_are_warned_of() {
    let problem = exact();
    let mut kept = 0;
    let model = fit(&problem.observed.filter(|row, _, _| {
        kept += usize::from(row == 0);
        row > 0 || kept <= 2
    }));
    assert!(is_called_exact(&model));
    assert_eq!(model.summary().warnings, [Warning::Underdetermined { rows: 1, columns: 0 }]);
    assert_eq!(model.to_stored().summary.warnings, []);
    assert_eq!(Model::from_stored(model.to_stored()).unwrap(), model);
}

#[test]
fn a_fit_within_a_loose_tolerance_is_not_called_exact() {
    let observed = Synthetic::new((80, 60), 2).with_noise(1e-3).generate(1).unwrap().observed;
    let model = fit_with(&observed, &Settings::new().with_limits(Limits::new().with_tolerance(1e-2)));
    assert!(model.summary().reason.as_ref().unwrap().starts_with("The values are of rank 2 to within the tolerance"));
}

#[test]
fn a_search_that_is_cut_short_claims_nothing() {
    let settings = Settings::new().with_limits(Limits::new().with_time_limit(Duration::ZERO));
    for observed in [two_huge_rows(), exact().observed] {
        assert!(!is_called_exact(&fit_with(&observed, &settings)));
    }
}

#[test]
fn single_precision_is_exact_and_two_decimals_are_not() {
    let observed = exact().observed;
    assert!(is_called_exact(&fit(&observed.map(|_, _, value| f64::from(value as f32)).unwrap())));
    assert!(!is_called_exact(&fit(&observed.map(|_, _, value| (100.0 * value).round() / 100.0).unwrap())));
}

#[test]
fn equal_values_have_no_rank_and_equal_fills() {
    for value in [1.0, 0.0, -0.3] {
        let model = fit(&noisy(1).map(|_, _, _| value).unwrap());
        assert!(!is_called_exact(&model));
        assert_eq!((model.summary().rank, &model.summary().warnings[..]), (Some(0), &[][..]));
        assert_eq!(range(&predictions(&model)), (value, value));
    }
}

#[test]
fn a_column_that_is_known_only_in_a_row_of_zeros_is_warned_of() {
    let model = fit(&fixture("3,4,,\n12,16,12,\n9,12,9,\n0,0,0,0"));
    assert_eq!(model.summary().warnings, [Warning::Underdetermined { rows: 0, columns: 1 }]);
}

#[test]
fn the_rounding_of_small_rows_is_not_taken_for_more_rank() {
    let (observed, _) = six_decimals();
    assert!(!is_called_exact(&fit(&observed)));
}

#[test]
fn data_that_is_nearly_exact_is_still_filled_closely() {
    let (observed, truth) = six_decimals();
    let model = fit(&observed);
    assert!(model.summary().validation.is_some());
    assert!(error(&model, |row, column| truth[(row, column)]) < 1e-5);
}

#[test]
fn the_rank_that_is_named_near_the_limit_of_recovery_is_the_true_one() {
    for seed in 0..3 {
        let model = fit(&Synthetic::new((70, 70), 18).generate(seed).unwrap().observed);
        assert!(is_called_exact(&model) && model.summary().rank == Some(18), "seed {seed}");
    }
}

#[test]
fn a_total_that_is_missing_with_its_part_makes_no_exact_fit() {
    let random = &mut Random::new(1, "test");
    for rows in [30, 300] {
        let mut truth = Mat::zeros(rows, 5);
        for row in 0..rows {
            let size = 10.0 + 3.0 * random.normal();
            for part in 0..4 {
                truth[(row, part)] = size * (part + 1) as f64 + 0.5 * random.normal();
                truth[(row, 4)] += truth[(row, part)];
            }
        }
        let is_gap = |row: usize, column: usize| row.is_multiple_of(3) && (column == 4 || column == row % 4);
        let model = fit(&from_fn((rows, 5), |row, column| (!is_gap(row, column)).then(|| truth[(row, column)])));
        assert!(!is_called_exact(&model));
        assert!((0..rows).all(|row| (model.predict(row, row % 4) - truth[(row, row % 4)]).abs() < 4.0));
    }
}

#[test]
fn a_large_exact_matrix_is_not_left_at_single_precision_if_it_needs_more() {
    let recipe = mc_eval::Synthetic::new((400, 400), 5).with_density(0.2);
    let fine = Settings::new().with_limits(mc_model::Limits::new().with_tolerance(1e-11));
    for (recipe, settings) in [(recipe.with_condition(1e3), Settings::new()), (recipe, fine)] {
        let problem = recipe.generate(1).unwrap();
        let model = fit_with(&problem.observed, &settings);
        let miss = |(row, column)| (model.predict(row, column) - problem.truth.get(row, column)).powi(2);
        let error = cells((400, 400)).map(miss).sum::<f64>().sqrt() / problem.truth.norm();
        assert!(error < 1e-10 && model.summary().rank == Some(5), "{error}");
    }
}
