//! Fitting for lists, and what is said of it.

use crate::support::{Desk, SMALL_TABLE, assert_says, clicks, column, desk_with_ranker, ratings};

const ALL_ONES: &str = include_str!("../fixtures/all-ones.csv");
const PLAY_COUNTS: &str = include_str!("../fixtures/play-counts.csv");

#[test]
fn a_plain_fit_of_clicks_is_a_fit_for_lists() {
    let desk = Desk::with("in.csv", clicks());
    let said = desk.ok("fit in.csv -o plain").err;
    assert_says(&said, &["clicks (row, column)", "a ranker", "taken for clicks", "recall at 20", "most popular"]);
    assert!(!said.contains("RMSE") && !said.contains("warning"), "{said}");
    desk.ok("fit in.csv --for lists -o stated");
    assert_eq!(desk.bytes("plain"), desk.bytes("stated"));
}

#[test]
fn an_option_for_values_keeps_two_columns_a_table() {
    let desk = Desk::with("in.csv", "user,item\n1,7\n1,8\n2,7\n2,9\n3,8\n");
    for option in ["--for values", "--solver als", "--raw", "--min 0", "--fill-text", "--layout table"] {
        assert_says(&desk.ok(&format!("fit in.csv -o model {option}")).err, &["as a table"]);
    }
    assert_says(&desk.ok("fit in.csv -o model --seed 2 --max-iter 50").err, &["5 clicks"]);
}

#[test]
fn clicks_of_text_that_are_fitted_for_values_are_refused_with_the_way_out() {
    Desk::with("in.csv", clicks()).fails("fit in.csv -o model --for values", 1, &["no numbers", "--for lists"]);
}

#[test]
fn options_that_do_not_go_with_the_purpose_are_refused() {
    let desk = Desk::with("in.csv", clicks());
    desk.fails("fit in.csv -o model --for lists --solver als", 2, &["--solver"]);
    desk.fails("fit in.csv -o model --for lists --max 5", 2, &["--max"]);
    desk.fails("fit in.csv -o model --feedback counts", 2, &["--for lists"]);
}

#[test]
fn equal_values_and_counts_get_a_warning_until_the_purpose_is_stated() {
    for (text, kind) in [(ALL_ONES, "are equal"), (PLAY_COUNTS, "like counts")] {
        let desk = Desk::with("in.csv", text);
        assert_says(&desk.ok("fit in.csv -o model").err, &["warning", kind, "--for lists"]);
        assert_says(&desk.ok("inspect in.csv").out, &[kind]);
        assert!(!desk.ok("fit in.csv -o model --for values").err.contains("--for lists"));
    }
}

#[test]
fn ratings_and_tables_get_no_such_warning() {
    let skewed: String =
        (0..40).map(|row| format!("{}.5,{}.5,1\n", 1_u64 << (row % 20), row * row * row + 1)).collect();
    for text in [ratings()[0].clone(), format!("a,b,c\n{skewed}")] {
        assert!(!Desk::with("in.csv", text).ok("fit in.csv -o model").err.contains("--for lists"));
    }
}

#[test]
fn one_listeners_huge_count_does_not_top_every_list() {
    let outcome = Desk::with("in.csv", PLAY_COUNTS).ok("recommend in.csv --top 1");
    assert_says(&outcome.err, &["taken for counts"]);
    assert!(column(&outcome.out, 1).iter().filter(|&&artist| artist == "oneoff").count() < 6, "{}", outcome.out);
}

#[test]
fn feedback_overrides_the_guess() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    assert_says(&desk.ok("fit in.csv --for lists -o model").err, &["taken for ratings"]);
    assert_says(&desk.ok("fit in.csv --for lists --feedback clicks -o model").err, &["taken for clicks"]);
}

#[test]
fn a_test_file_gives_recall_and_ndcg_beside_the_most_popular() {
    let all = clicks();
    let part = |is_test: bool| -> String {
        let lines = all.lines().skip(1).enumerate().filter(|(line, _)| (line % 5 == 0) == is_test);
        lines.map(|(_, line)| format!("{line}\n")).collect()
    };
    let desk = Desk::with("in.csv", part(false));
    desk.put("test.csv", part(true) + "stranger,bag\n");
    let said = desk.ok("fit in.csv -o model --test test.csv --report report.json").err;
    assert_says(&said, &["On the test entries", "has not seen: 1"]);

    let report = desk.json("report.json");
    assert!(report["test_lists"]["ndcg"].as_f64().unwrap() > report["test_lists"]["popular_ndcg"].as_f64().unwrap());
    assert_eq!(report["lists"]["feedback"], "clicks");
    assert!(report["test_rmse"].is_null() && report["validation"].is_null());
}

#[test]
fn a_test_file_of_strangers_gets_a_warning_and_no_figures() {
    let desk = Desk::with("in.csv", clicks());
    desk.put("test.csv", "user,item\nstranger,bag\n");
    let said = desk.ok("fit in.csv -o model --test test.csv").err;
    assert!(said.contains("could not be tested") && !said.contains("On the test entries"), "{said}");
}

#[test]
fn a_ranker_is_plotted_and_inspected_as_one() {
    let desk = Desk::with("in.csv", clicks());
    desk.ok("fit in.csv -o model --plot plot.svg");
    assert_says(&desk.text("plot.svg"), &["Convergence", "the most popular"]);
    assert!(!desk.text("plot.svg").contains("Spectrum") && !desk.text("plot.svg").contains("NaN"));
    assert_says(&desk.ok("inspect model").out, &["a ranker", "taken for clicks"]);
    assert_says(&desk.ok("inspect in.csv").out, &["clicks", "makes lists"]);
}

#[test]
fn a_ranker_scores_pairs_as_its_lists_do() {
    let desk = desk_with_ranker();
    let list = desk.ok("recommend model --row u1 --top 3").out;
    desk.put("pairs.csv", &list);
    let scored = desk.ok("predict model pairs.csv").out;
    assert!(scored.starts_with("row,column,score\n"), "{scored}");
    assert_eq!(column(&scored, 1), column(&list, 1));
    for (ours, listed) in column(&scored, 2).into_iter().zip(column(&list, 2)) {
        assert!((ours.parse::<f64>().unwrap() - listed.parse::<f64>().unwrap()).abs() < 1e-4);
    }
}

#[test]
fn a_ranker_gives_no_deviations_and_fills_no_rows() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.ok("fit in.csv --for lists -o model");
    desk.put("pairs.csv", "2,c\n");
    desk.fails("predict model pairs.csv --stddev", 1, &["fitted for lists", "standard deviation"]);
    desk.fails("predict model in.csv", 1, &["fitted for lists", "--new"]);
}
