//! Every command that reads data passes on the warnings of the reading.

use crate::support::{Desk, SMALL_TABLE};

/// Part of the warning about a workbook that has numbers on two sheets.
const WARNING: &str = "--sheet";

fn desk() -> Desk {
    let desk = Desk::with("two.xlsx", include_bytes!("../fixtures/two-sheets.xlsx"));
    desk.put("in.csv", SMALL_TABLE);
    desk
}

/// Checks that the warning is printed once, straight after the workbook is read.
fn assert_warned(said: &str) {
    let next = said.lines().skip_while(|line| !line.starts_with("Read two.xlsx")).nth(1).unwrap();
    assert!(next.starts_with("warning: ") && next.contains(WARNING), "{said}");
    assert_eq!(said.matches(WARNING).count(), 1, "{said}");
}

#[test]
fn a_warning_follows_the_reading_and_is_in_the_report() {
    let desk = desk();
    for command in [
        "complete two.xlsx",
        "fit two.xlsx -o m",
        "fit in.csv --test two.xlsx -o m",
        "separate two.xlsx --sparse s.csv",
    ] {
        assert_warned(&desk.ok(&format!("{command} --report report")).err);
        assert_eq!(desk.json("report")["warnings"].to_string().matches(WARNING).count(), 1, "{command}");
    }
}

#[test]
fn new_rows_get_their_warning() {
    let desk = desk();
    desk.ok("fit in.csv -o m");
    assert_warned(&desk.ok("predict m two.xlsx").err);
}

#[test]
fn a_test_files_warning_names_it() {
    let said = desk().ok("fit in.csv --test two.xlsx -o m --quiet").err;
    assert!(said.starts_with("warning: two.xlsx: "), "{said}");
}

#[test]
fn a_warning_shows_when_the_fit_fails() {
    desk().fails("complete two.xlsx --rank 50", 1, &[WARNING, "--rank"]);
}
