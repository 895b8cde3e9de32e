//! Rows that arrive after the fit.

use crate::support::*;
use mc_eval::Synthetic;
use mc_model::Error;

#[test]
fn a_few_values_give_the_rest_of_an_exact_row() {
    let problem = exact();
    let model = fit(&problem.observed);
    // A sum of two rows lies in the same subspace.
    let truth = |column| problem.truth.get(0, column) + problem.truth.get(1, column);
    let row = model.new_row((0..6).map(|column| (column, truth(column)))).unwrap();
    for column in 6..50 {
        assert_near(row.predict(column), truth(column), 1e-4);
    }
}

#[test]
fn a_tables_own_row_is_filled_as_it_was_in_the_fit() {
    let observed = table();
    let model = fit(&observed);
    for (row, column) in cells((20, 8)).filter(|&(row, column)| observed.get(row, column).is_none()) {
        assert_near(model.new_row(observed.row(row)).unwrap().predict(column), model.predict(row, column), 1e-8);
    }
}

#[test]
fn a_row_with_no_values_is_a_typical_one() {
    let model = fit(&table());
    let row = model.new_row([]).unwrap();
    for column in 0..8 {
        assert_near(row.predict(column), model.predict(UNSEEN, column), 1e-9);
    }
}

#[test]
fn nine_in_ten_values_of_new_rows_are_covered() {
    let all = Synthetic::new((1600, 8), 6).with_density(1.0).with_noise(0.5).generate(1).unwrap().observed;
    let model = fit(&all.filter(|row, column, _| row < 800 && (row + 3 * column) % 7 != 0));
    let deviations = model.deviations();
    let mut inside = 0;
    for row in 800..1600 {
        let hidden = row % 8;
        let new = model.new_row(all.row(row).filter(|entry| entry.0 != hidden)).unwrap();
        let error = new.predict(hidden) - all.get(row, hidden).unwrap();
        if error.abs() <= 1.645 * new.deviation(&deviations, hidden).unwrap() {
            inside += 1;
        }
    }
    assert_near(f64::from(inside) / 800.0, 0.9, 0.05);
}

#[test]
fn more_values_leave_less_doubt() {
    let model = fit(&table());
    let doubt = |known: usize| {
        let row = model.new_row((1..=known).map(|column| (column, 0.0))).unwrap();
        row.deviation(&model.deviations(), 0).unwrap()
    };
    assert!(doubt(7) < doubt(3) && doubt(3) < doubt(0));
}

#[test]
fn a_value_in_a_column_that_had_no_entries_is_ignored() {
    let model = fit(&table().filter(|_, column, _| column != 2));
    let without = model.new_row([(1, 1.0)]).unwrap();
    let with = model.new_row([(1, 1.0), (2, 50.0)]).unwrap();
    assert_eq!(with.predict(0), without.predict(0));
}

#[test]
fn an_unseen_column_gets_the_mean() {
    let model = fit(&stars());
    assert_eq!(model.new_row([(0, 5.0)]).unwrap().predict(UNSEEN), model.predict(UNSEEN, UNSEEN));
}

#[test]
fn a_value_outside_the_model_or_not_finite_is_refused() {
    let model = fit(&noisy(1));
    assert!(matches!(model.new_row([(25, 1.0)]), Err(Error::OutOfBounds { column: 25, .. })));
    assert!(matches!(model.new_row([(3, f64::NAN)]), Err(Error::NotFinite { column: 3, .. })));
}
