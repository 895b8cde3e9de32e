//! Text columns: what they tell of the numbers, and their own fills.

use crate::support::*;
use mc_model::{Category, Model, Observed, Settings, SolverKind, Warning};

fn fit_table(observed: &Observed, category: Category) -> Model {
    Model::fit_table(observed, &[category], &Settings::new()).unwrap()
}

fn without_gaps(labels: &[String]) -> Category {
    Category::new("group", labels.iter().map(Some))
}

#[test]
fn labels_bring_fills_to_their_groups_levels_be_those_few_or_hundreds() {
    for (rows, groups) in [(40, 3), (600, 20), (4000, 300)] {
        let (table, labels) = grouped(rows, groups, 1);
        let observed = with_gaps(&table, 1);
        // The noise is 1, and a group's level is known from about ten rows.
        let error = gap_error(&fit_table(&observed, without_gaps(&labels)), &observed, &table);
        assert!(error < 1.4, "{error} with {groups} groups");
    }
}

#[test]
fn a_label_is_filled_with_an_honest_chance_of_being_wrong() {
    for (groups, most_wrong) in [(6, 0.3), (60, 0.55), (700, 0.97)] {
        let (table, labels) = grouped(3000, groups, 2);
        let model = fit_table(&with_gaps(&table, 1), category(&labels));
        let (mut wrong, mut stated) = (0.0, 0.0);
        for row in (0..3000).step_by(5) {
            let label = model.label(row, 0).unwrap();
            wrong += f64::from(label.text != labels[row]) / 600.0;
            stated += label.chance_wrong / 600.0;
        }
        assert!(wrong < most_wrong, "{wrong} with {groups} groups");
        assert_near(stated, wrong, 0.08);
        let summary = &model.summary().categories[0];
        assert_near(summary.wrong as f64 / summary.held_out as f64, wrong, 0.12);
    }
}

#[test]
fn a_known_label_comes_back_as_it_was() {
    let (table, labels) = grouped(100, 3, 1);
    let model = fit_table(&with_gaps(&table, 1), category(&labels));
    let label = model.label(1, 0).unwrap();
    assert_eq!((label.text, label.chance_wrong), (&*labels[1], 0.0));
    assert_eq!((model.label(100, 0), model.label(0, 1)), (None, None));
}

#[test]
fn a_new_row_is_filled_with_its_label_without_it_and_with_one_that_is_unknown() {
    for groups in [4, 50] {
        let (table, labels) = grouped(1000, groups, 3);
        let model = fit_table(&with_gaps(&table, 1), category(&labels));
        let model = Model::from_stored(model.to_stored()).unwrap();
        let deviations = model.deviations();
        let labelled = model.new_row_with_labels([], [(0, &*labels[7])]).unwrap();
        assert_near(labelled.predict(1), table[(7, 1)], 3.5);

        let bare = model.new_row([]).unwrap();
        assert!(bare.deviation(&deviations, 1).unwrap() > 2.0 * labelled.deviation(&deviations, 1).unwrap());
        assert_eq!(model.new_row_with_labels([], [(0, "unheard of"), (9, "x")]).unwrap().predict(1), bare.predict(1));
        assert!(bare.label(0).unwrap().chance_wrong > 0.5);
    }
}

#[test]
fn text_is_filled_on_request_even_where_the_numbers_are_exact() {
    let observed = exact().observed;
    let categories = [Category::new("half", (0..60).map(|row| (row > 0).then_some(["even", "odd"][row % 2])))];
    assert_eq!(Model::fit_table(&observed, &categories, &Settings::new()).unwrap().label(0, 0), None);
    let model = Model::fit_table(&observed, &categories, &Settings::new().with_fill_text(true)).unwrap();
    assert_eq!(model.summary().solver, SolverKind::Mixture);
    assert!(model.label(0, 0).is_some());
}

#[test]
fn a_category_with_one_label_or_none_does_no_harm() {
    let observed = with_gaps(&curved(100, 1), 1);
    let one = Category::new("one", (0..100).map(|row| (row > 0).then_some("only")));
    let none = Category::new("none", [None::<&str>; 100]);
    let model = Model::fit_table(&observed, &[one, none], &Settings::new().with_fill_text(true)).unwrap();
    assert_eq!((model.label(0, 0).map(|label| label.text), model.label(0, 1)), (Some("only"), None));
}

#[test]
fn a_category_of_another_length_is_refused() {
    let error = Model::fit_table(&table(), &[Category::new("short", [Some("a")])], &Settings::new()).unwrap_err();
    assert!(error.to_string().contains("a category's rows"), "{error}");
}

#[test]
fn a_rare_label_still_tells_its_rows_level() {
    let noise = curved(2000, 1);
    let is_rare = |row: usize| row.is_multiple_of(250);
    let cell = |row: usize, column: usize| noise[(row, column)] + if is_rare(row) && column == 1 { 30.0 } else { 0.0 };
    let observed = from_fn((2000, 3), |row, column| ((row, column) != (0, 1)).then(|| cell(row, column)));
    let labels = (0..2000).map(|row| Some(if is_rare(row) { "rare" } else { "usual" }));
    assert_near(fit_table(&observed, Category::new("kind", labels)).predict(0, 1), cell(0, 1), 6.0);
}

#[test]
fn only_rows_without_a_value_or_a_label_are_warned_of() {
    let (table, labels) = grouped(100, 3, 1);
    let observed = from_fn((100, 2), |row, column| (row >= 10).then(|| table[(row, column)]));
    assert_eq!(fit_table(&observed, category(&labels)).summary().warnings, [Warning::EmptyRows(2)]);
}
