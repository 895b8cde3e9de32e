//! What is printed and reported of a table's fit.

use crate::support::{Desk, animals, assert_says, series, wobble};
use serde_json::Value;

fn report(desk: &Desk, options: &str) -> Value {
    desk.ok(format!("complete in.csv -o out.csv --report report.json {options}").trim());
    desk.json("report.json")
}

/// 30 rows of `columns` related measurements, in which `cell` may change each.
fn measurements(columns: usize, cell: impl Fn(f64) -> f64) -> String {
    let mut text = (1..=columns).map(|column| format!("m{column}")).collect::<Vec<_>>().join(",") + "\n";
    for row in 0..30 {
        let spelled = |column: usize| {
            let value = cell(wobble(row, 99) + 0.02 * (column + 1) as f64 * wobble(row, column));
            if row == column { String::new() } else { value.to_string() }
        };
        text += &((0..columns).map(spelled).collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

#[test]
fn an_option_that_would_help_is_named_until_it_is_given() {
    let desk = Desk::with("in.csv", animals());
    let hints =
        [r#"--round would keep the fills to the levels or whole numbers of "grams", "days"."#, "--fill-text would"];
    assert_says(&desk.ok("complete in.csv").err, &hints);
    assert!(!desk.ok("complete in.csv --round --fill-text").err.contains("--"));
    assert!(!Desk::with("in.csv", series()).ok("complete in.csv").err.contains("--"));
}

#[test]
fn each_columns_error_is_printed_in_an_aligned_table() {
    let said = Desk::with("in.csv", animals()).ok("complete in.csv --fill-text").err;
    let table: Vec<&str> = said.lines().skip_while(|line| !line.starts_with("Held-out RMSE")).take(6).collect();
    let names: Vec<&str> = table.iter().map(|line| line.split_whitespace().next().unwrap()).collect();
    assert_eq!(names, ["Held-out", "grams", "length", "days", "Held-out", "kind"]);
    assert!(table[..4].iter().all(|line| line.len() == table[0].len()), "{said}");
    assert_eq!(table[5].matches('%').count(), 2);
}

#[test]
fn of_many_columns_only_the_worst_and_the_best_are_printed() {
    let desk = Desk::with("in.csv", measurements(20, |value| value));
    let said = desk.ok("complete in.csv --solver covariance --report report.json").err;
    assert_eq!(said.lines().filter(|line| line.starts_with("  m")).count(), 8);
    assert_says(&said, &["12 more", "--report has all"]);
    assert_eq!(desk.json("report.json")["column_errors"].as_array().unwrap().len(), 20);
}

#[test]
fn columns_that_span_orders_of_magnitude_are_named() {
    let said = |cell: fn(f64) -> f64| Desk::with("in.csv", measurements(3, cell)).ok("complete in.csv").err;
    assert_says(&said(|value| (9.0 * value).exp()), &["speaks mostly for the largest rows"]);
    assert!(!said(|value| value).contains("largest rows"));
}

#[test]
fn the_report_has_each_columns_error_in_its_own_units() {
    let report = report(&Desk::with("in.csv", animals()), "--fill-text");
    let (grams, kind) = (&report["column_errors"][0], &report["category_errors"][0]);
    assert_eq!((&grams["name"], &kind["name"], &kind["labels"]), (&"grams".into(), &"kind".into(), &2.into()));
    assert!((100.0..200.0).contains(&grams["column_mean_rmse"].as_f64().unwrap()), "{grams}");
    assert!((1.0..50.0).contains(&grams["rmse"].as_f64().unwrap()), "{grams}");
    assert!(kind["share_wrong"].as_f64().unwrap() < kind["commonest_share_wrong"].as_f64().unwrap(), "{kind}");
}

#[test]
fn the_validation_of_a_mixture_stays_in_standard_deviations() {
    let report = report(&Desk::with("in.csv", animals()), "--fill-text");
    assert_eq!((&report["solver"], &report["scaling"]), (&"mixture".into(), &"columns".into()));
    let [rmse, plain] = ["rmse", "column_mean_rmse"].map(|field| report["validation"][field].as_f64().unwrap());
    assert!((0.7..1.3).contains(&plain) && rmse < plain, "{report}");
}

#[test]
fn the_reports_choices_given_back_give_the_same_bytes() {
    for table in [animals(), series()] {
        let desk = Desk::with("in.csv", table);
        let report = report(&desk, "--seed 5");
        let given = ["solver", "penalty", "lambda", "theta", "rank", "seed"].into_iter();
        let options: Vec<String> =
            given.filter(|&name| !report[name].is_null()).map(|name| format!("--{name} {}", report[name])).collect();
        let again = desk.ok(&format!("complete in.csv {}", options.join(" ").replace('"', ""))).out;
        assert_eq!(again, desk.text("out.csv"), "{options:?}");
    }
}

#[test]
fn unordered_makes_no_use_of_a_cells_neighbours() {
    let desk = Desk::with("in.csv", series());
    let error = |options: &str| report(&desk, options)["validation"]["rmse"].as_f64().unwrap();
    assert!(3.0 * error("") < error("--unordered"));
}

#[test]
fn inspect_says_what_a_mixture_holds() {
    let desk = Desk::with("in.csv", animals());
    desk.ok("fit in.csv -o pets.model --fill-text");
    let said = desk.ok("inspect pets.model").out;
    assert_says(&said, &["kind is mixture, in version 2", "the whole table", r#""kind", with 2 labels"#, "  grams"]);
    assert!(!said.contains("rank"), "{said}");
}
