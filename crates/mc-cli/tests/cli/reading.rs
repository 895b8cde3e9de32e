//! The options for reading, and the formats that answers are written in.

use crate::support::{Desk, numbers, ratings};

const NOTED: &str = "rig 7\n1,2,3\nid,a,b\nid,1,2\n1,1,10\n2,0,20\n3,3,0\n4,4,40\n5,5,50\n";

#[test]
fn the_options_for_lines_and_markers_work_together() {
    let desk = Desk::with("in.csv", NOTED);
    let outcome = desk.ok("complete in.csv --skip-lines 2 --header-rows 2 --missing-in b=0");
    assert!(outcome.err.contains("5 rows and 2 columns with 1 gaps"), "{}", outcome.err);
    assert!(outcome.out.starts_with("rig 7\n1,2,3\nid,a,b\nid,1,2\n1,1,10\n2,0,20\n3,3,"));
    assert!(numbers(&outcome.out)[6][2] > 10.0);
}

#[test]
fn badly_spelled_options_are_bad_usage() {
    let desk = Desk::with("in.csv", NOTED);
    for options in ["--missing-in 0", "--fields a", "--fields 1,2,3,4", "--header-rows 2 --no-header", "--skip-lines x"]
    {
        desk.fails(&format!("complete in.csv {options}"), 2, &[options.split(' ').next().unwrap()]);
    }
}

#[test]
fn a_table_without_gaps_has_nothing_to_fill() {
    assert!(Desk::with("in.csv", "a,b\n1,2\n3,5\n").ok("complete in.csv").err.contains("nothing to fill"));
    assert!(!Desk::with("in.csv", "a,b\n1,2\n3,\n").ok("complete in.csv").err.contains("nothing to fill"));
}

#[test]
fn lists_of_users_say_so_until_the_fields_are_named() {
    let desk = Desk::with("in.csv", ratings()[0].replace("user,film", "book,user"));
    assert!(desk.ok("fit in.csv -o model").err.contains("--fields user,book,stars"));
    assert!(desk.ok("recommend model").err.contains("--fields"));
    assert!(!desk.ok("fit in.csv -o model --fields user,book,stars").err.contains("warning"));
    let outcome = desk.ok("recommend model --row f1 --top 1");
    assert!(outcome.out.contains("\nf1,u") && !outcome.err.contains("warning"), "{outcome:?}");
}

#[test]
fn rows_keep_their_numbers_after_a_row_of_gaps() {
    let desk = Desk::with("in.csv", "a,b\n1,2\n,\n3,6\n4,8\n5,\n6,12\n");
    let filled = numbers(&desk.ok("complete in.csv --save model").out);
    desk.put("query", "2,a\n5,b\n");
    let answers = numbers(&desk.ok("predict model query").out);
    assert_eq!([answers[1][2], answers[2][2]], [filled[2][0], filled[5][1]]);
}

#[test]
fn answers_get_the_format_that_their_name_asks_for_or_a_refusal() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv -o model");
    let text = desk.ok("recommend model --top 2").out;
    desk.ok("recommend model --top 2 -o top.xlsx");
    assert!(desk.bytes("top.xlsx").starts_with(b"PK"));
    assert_eq!(desk.ok("complete top.xlsx").out, text);
    desk.ok("predict model top.xlsx -o again.tsv");
    assert_eq!(desk.text("again.tsv"), text.replace(',', "\t"));

    let files = desk.file_count();
    desk.fails("predict model in.csv -o p.npy", 1, &["p.npy", "ids"]);
    desk.fails("recommend model -o p.orc", 1, &["p.orc"]);
    assert_eq!(desk.file_count(), files);
}

#[test]
fn a_code_in_one_new_row_is_judged_by_the_model() {
    let lines: String = (0..30).map(|row| format!("{},{}\n", 10 + row % 3, 20 + row % 4)).collect();
    let desk = Desk::with("in.csv", format!("a,b\n{lines}"));
    desk.ok("fit in.csv -o model");
    for (row, warns) in [("99,", true), ("11,", false)] {
        desk.put("new.csv", format!("a,b\n{row}\n"));
        assert_eq!(desk.ok("predict model new.csv").err.contains("--missing 99"), warns);
    }
}
