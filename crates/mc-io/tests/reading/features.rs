//! Tables of features, whose first column is the id.

use mc_io::{FeatureTable, Labels, ReadOptions, Source};

fn read(bytes: impl Into<Vec<u8>>, known: &str) -> mc_io::Result<FeatureTable> {
    let known = Labels::new(known.split(' ').map(str::to_owned).collect());
    FeatureTable::read(Source::from_bytes("features", bytes), &ReadOptions::new(), &known)
}

#[track_caller]
fn assert_is_read_as(text: &str, known: &str, parts: &[&str]) {
    let description = read(text, known).unwrap().description();
    assert!(parts.iter().all(|part| description.contains(part)), "{description}");
}

#[test]
fn a_first_column_of_numbers_is_the_id() {
    assert_is_read_as("7|24|M\n3|53|F\n5|23|M\n", "3 7", &["3 ids", "1 of numbers, 1 of text", "no header"]);
}

#[test]
fn a_first_line_of_text_with_a_known_id_is_no_header() {
    assert_is_read_as("up,comedy\nit,horror\nheat,crime\n", "up it", &["3 ids", "no header"]);
}

#[test]
fn a_first_line_of_text_with_a_label_that_recurs_is_no_header() {
    assert_is_read_as("new,comedy\nit,horror\nup,comedy\n", "up it", &["3 ids", "no header"]);
}

#[test]
fn headings_over_text_are_a_header() {
    assert_is_read_as("film,genre\nit,horror\nup,comedy\n", "up it", &["2 ids", "with a header"]);
    assert_is_read_as(",genre\nit,horror\nup,comedy\n", "up it", &["2 ids", "with a header"]);
}

#[test]
fn numbers_under_a_name_for_ids_are_headings() {
    assert_is_read_as("id,7,1\n1,3,9\n2,8,2\n3,5,4\n", "1 2", &["3 ids", "with a header"]);
}

#[test]
fn the_bars_of_lists_are_not_the_separator() {
    assert_is_read_as("up,Comedy|Drama\nit,Horror|Drama\nheat,Crime|Drama\n", "up it", &["3 ids", "commas"]);
}

#[test]
fn zip_codes_are_text() {
    assert_is_read_as("1::02139\n2::94043\n3::T8H1N\n4::55105\n", "1 2", &["0 of numbers, 1 of text"]);
}

#[test]
fn a_word_among_numbers_is_a_gap_with_a_warning() {
    let table = read("id,age\n1,24\n2,53\n3,old\n4,31\n", "1 2").unwrap();
    assert_eq!(table.warnings().len(), 1);
    assert!(table.warnings()[0].contains("\"old\" on line 4"), "{:?}", table.warnings());
}

#[test]
fn an_id_that_is_repeated_in_another_spelling_is_an_error() {
    let error = read("id,age\n1,24\n2,53\n1.0,31\n", "1 2").unwrap_err();
    assert_eq!(error.line(), Some(4));
    assert!(error.to_string().contains("already given on line 2"), "{error}");
}

#[test]
fn ids_that_are_all_unknown_are_shown_beside_the_known_ones() {
    let error = read("id,age\n1,24\n2,53\n", "u1 u2").unwrap_err().to_string();
    assert!(error.contains(r#"it has "1", "2", and they have "u1", "u2""#), "{error}");
}
