//! Which sheet is read, and what its dates and its numbers in text are.

use crate::book::{Book, MAIN, SHEET, matrix};
use mc_io::{Decimal, ReadOptions};

const SECOND_SHEET: &str = "xl/worksheets/sheet2.xml";

/// What a column of these counts of days says in CSV, under a style.
fn times(days: &[f64], style: usize, settings: &str) -> Vec<String> {
    let rows: Vec<String> = days.iter().map(|days| format!(r#" s="{style}"><v>{days}</v>|1|2"#)).collect();
    let lines: Vec<&str> = ["when|a|b"].into_iter().chain(rows.iter().map(String::as_str)).collect();
    let csv = Book::of(&lines).changed(MAIN, "<sheets>", &format!("{settings}<sheets>")).filled_csv();
    csv.lines().skip(1).map(|line| line.replace(",1,2", "")).collect()
}

#[test]
fn a_hidden_sheet_is_passed_over_and_stays_hidden() {
    let book = Book::fixture("hidden-sheet-first.xlsx");
    assert!(book.read().description().contains(r#"from the sheet "Data""#));
    assert!(book.read().warnings().is_empty());
    let after = book.filled();
    assert_eq!((after.part(MAIN), after.part(SHEET)), (book.part(MAIN), book.part(SHEET)));
    assert!(after.read().description().contains("with 0 gaps"));
}

#[test]
fn a_hidden_sheet_is_read_only_when_it_is_asked_for() {
    let cover = Book::of(&["Read me"]);
    let book = Book::fixture("hidden-sheet-first.xlsx").with(SECOND_SHEET, cover.part(SHEET));
    assert!(book.refusal().contains(r#"give --sheet "Salaries""#));
    for wanted in ["salaries", "1"] {
        assert_eq!(matrix(&book.read_with(&ReadOptions::new().with_sheet(wanted)).unwrap())[0], "1000 0");
    }
}

#[test]
fn a_second_visible_sheet_of_numbers_is_warned_of() {
    let book = Book::fixture("hidden-sheet-first.xlsx").changed(MAIN, "veryHidden", "visible");
    assert_eq!(book.read().warnings(), [r#"2 sheets hold numbers, and "Salaries" was read; --sheet picks another"#]);
}

#[test]
fn a_sheet_of_formulas_that_were_never_computed_is_not_the_data() {
    let summary = Book::of(&["><f>Data!B2</f><v>0</v>|><f>Data!B3</f><v>0</v>"]);
    let book = Book::fixture("hidden-sheet-first.xlsx").changed(MAIN, "veryHidden", "visible");
    assert!(book.with(SHEET, summary.part(SHEET)).read().description().contains(r#"from the sheet "Data""#));
}

#[test]
fn hours_that_have_drifted_come_out_whole_and_on_their_day() {
    let csv = Book::fixture("hourly-dates.xlsx").filled_csv();
    assert_eq!(csv.lines().count(), 201);
    for (hours, line) in csv.lines().skip(1).enumerate() {
        let time = if hours % 24 == 0 { String::new() } else { format!(" {:02}:00:00", hours % 24) };
        assert!(line.starts_with(&format!("2024-01-{:02}{time},", 1 + hours / 24)), "{line}");
    }
}

#[test]
fn a_time_is_rounded_before_it_is_cut_into_parts() {
    assert_eq!(times(&[45_291.999_999_8, 45_292.499_999_8], 1, ""), ["2024-01-01", "2024-01-01 12:00:00"]);
    assert_eq!(times(&[1.999_999_99, 0.041_666_66], 2, ""), ["48:00:00", "01:00:00"]);
}

#[test]
fn fractions_of_a_second_are_kept_in_a_column_that_has_them() {
    let days = [0.01, 0.5].map(|seconds| 45_292.5 + seconds / 86_400.0);
    assert_eq!(times(&days, 1, ""), ["2024-01-01 12:00:00.010", "2024-01-01 12:00:00.500"]);
}

#[test]
fn days_may_count_from_1904() {
    let settings = r#"<workbookPr date1904="1"/>"#;
    assert_eq!(times(&[43_830.0, 43_830.25], 1, settings), ["2024-01-01", "2024-01-01 06:00:00"]);
}

#[test]
fn a_decimal_comma_applies_to_text_cells_only() {
    for (decimals, first) in [(2, 7.73), (3, 7.721)] {
        let book = Book::fixture(&format!("text-number-among-{decimals}-decimals.xlsx"));
        for options in [ReadOptions::new(), ReadOptions::new().with_decimal(Decimal::Comma)] {
            let observed = book.read_with(&options).unwrap().observed().unwrap();
            assert_eq!((observed.get(0, 0), observed.get(1, 0)), (Some(first), Some(7.5)));
        }
        let after = book.filled();
        after.assert_has(SHEET, "<t>7,5</t>");
        after.assert_has(SHEET, "<v>0.5</v>");
    }
}

#[test]
fn times_within_one_second_stay_apart() {
    let days = [0.0, 0.004].map(|seconds| 45_292.0 + seconds / 86_400.0);
    assert_eq!(times(&days, 1, ""), ["2024-01-01", "2024-01-01 00:00:00.004"]);
}

fn warnings_after_a_first_sheet(lines: &[&str]) -> Vec<String> {
    let book = Book::fixture("hidden-sheet-first.xlsx").changed(MAIN, "veryHidden", "visible");
    book.with(SHEET, Book::of(lines).part(SHEET)).read().warnings().to_vec()
}

#[test]
fn an_earlier_sheet_with_numbers_is_not_passed_over_in_silence() {
    let as_text = r#" t="inlineStr"><is><t>1.5</t></is>"#;
    for row in ["z|7", &format!("z|{as_text}|{as_text}")] {
        let warnings = warnings_after_a_first_sheet(&["name|a|b", row]);
        assert!(warnings.len() == 1 && warnings[0].contains(r#"--sheet "Salaries""#), "{warnings:?}");
    }
}

#[test]
fn a_cover_sheet_is_passed_over_in_silence() {
    assert_eq!(warnings_after_a_first_sheet(&["Report", "Year|2024"]), [""; 0]);
}

#[test]
fn a_percentage_in_text_takes_the_scale_of_its_column() {
    for (others, expected) in [("0.08", "0.075"), ("8", "7.5")] {
        let data = Book::of(&["name|a|b", "x|7.5%|1", &format!("y|{others}|2"), &format!("z|{others}|3")]).read();
        assert_eq!(matrix(&data)[0], format!("{expected} 1"));
        assert!(data.warnings()[0].contains(&format!("B2, where 7.5% was read as {expected} ")));
    }
}

#[test]
fn a_column_of_percentages_in_text_is_read_as_it_is() {
    let data = Book::of(&["name|a|b", "x|7.5%|1", "y|8%|2"]).read();
    assert_eq!(matrix(&data), ["7.5 1", "8 2"]);
    assert_eq!(data.warnings(), [""; 0]);
}
