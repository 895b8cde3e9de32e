//! A merged value covers its range, and merged titles and headings stay what they are.

use crate::book::{Book, SHEET, matrix};
use mc_io::ReadOptions;

fn headings(book: &Book) -> Vec<String> {
    book.read().columns().iter().map(|heading| heading.to_string()).collect()
}

#[test]
fn a_dose_holds_for_each_of_its_rows() {
    let csv = Book::fixture("merged-cells.xlsx").filled_csv();
    let doses: Vec<&str> = csv.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(doses, [["5"; 4], ["10"; 4], ["50"; 4]].concat());
}

#[test]
fn a_number_covers_its_range_but_for_the_values_kept_under_it() {
    let book = Book::of(&["name|a|b|c", "x|1|2|3", "y|4|99|5", "z|||6"]).merged(&["B3:C4"]);
    assert_eq!(matrix(&book.read()), ["1 2 3", "4 99 5", "4 4 6"]);
    assert_eq!(book.filled(), book);
}

#[test]
fn a_label_is_given_to_each_of_its_rows() {
    let book = Book::of(&["site|a|b", "north|1|2", "||", "|3|4", "south|5|6"]).merged(&["A2:A4"]);
    assert_eq!(book.filled_csv(), "site,a,b\nnorth,1,2\nnorth,0.5,0.5\nnorth,3,4\nsouth,5,6\n");
}

#[test]
fn a_title_is_still_a_title() {
    for (title, area) in [("Survey", "A1:C2"), ("|Survey", "B1:C2"), ("Survey", "A1:XFD1")] {
        let book = Book::of(&[title, "", "name|a|b", "x|1|2", "y||4", "z|5|6"]).merged(&[area]);
        assert!(book.read().description().contains("with a header, under a title"), "{area}");
        assert_eq!(headings(&book), ["a", "b"]);
        assert_eq!(matrix(&book.filled().read()), ["1 2", "0.5 4", "5 6"]);
    }
}

#[test]
fn a_heading_beside_a_group_of_headings_still_names_its_column() {
    let book = Book::of(&["id|Before||mass", "|a|b|", "7|1|2|3", "3|4||6", "9|7|8|9"]);
    let book = book.merged(&["A1:A2", "B1:C1", "D1:D2"]);
    assert_eq!(headings(&book), ["a", "b", "mass"]);
    assert_eq!(matrix(&book.read()), ["1 2 3", "4 _ 6", "7 8 9"]);
}

#[test]
fn a_header_that_is_two_rows_tall_makes_no_row_of_data() {
    let book = Book::of(&["2020|2021", "", "1|2", "3|", "5|6"]).merged(&["A1:A2", "B1:B2"]);
    assert_eq!(matrix(&book.read()), ["1 2", "3 _", "5 6"]);
    assert_eq!(book.filled_csv(), "2020,2021\n,\n1,2\n3,0.5\n5,6\n");
}

#[test]
fn a_heading_across_the_data_is_not_filled() {
    let book = Book::of(&["name|a|b", "x|1|2", "South", "", "y|3|4", "z|5|6"]).merged(&["A3:C4"]);
    assert_eq!(book.filled(), book);
    assert_eq!(book.filled_csv(), "name,a,b\nx,1,2\nSouth,,\n,,\ny,3,4\nz,5,6\n");
}

#[test]
fn a_merged_gap_is_filled_in_its_first_cell_alone() {
    for gap in ["", "NA"] {
        let book = Book::of(&["name|a|b", "x|1|2", &format!("y|{gap}|4"), "z||6"]).merged(&["B3:B4"]);
        let after = book.filled();
        after.assert_has(SHEET, r#"<c r="B3"><v>0.5</v></c>"#);
        assert!(!after.part(SHEET).contains(r#"r="B4""#));
        assert_eq!(matrix(&after.read()), ["1 2", "0.5 4", "0.5 6"]);
    }
}

#[test]
fn numbers_that_replace_a_merged_one_each_get_their_cell() {
    let book = Book::of(&["name|a|b", "x|1|2", "|3|", "z|5|6"]);
    let after = book.clone().merged(&["A2:A3", "C2:C3"]).replaced(&ReadOptions::new());
    after.assert_has(SHEET, r#"<mergeCells count="1"><mergeCell ref="A2:A3"/></mergeCells>"#);
    assert_eq!(matrix(&after.read()), ["11 12", "21 22", "31 32"]);
    assert!(!book.merged(&["C2:C3"]).replaced(&ReadOptions::new()).part(SHEET).contains("mergeCell"));
}

#[test]
fn a_huge_merge_ends_where_the_values_do() {
    let book = Book::of(&["a|b", "1|2", "3|4", "5|"]).merged(&["B3:XFD1048576"]);
    assert_eq!(matrix(&book.read()), ["1 2", "3 4", "5 4"]);
}

#[test]
fn a_huge_merge_over_strewn_cells_is_refused() {
    let stray = r#"<row r="1000000"><c r="Z1000000"><v>1</v></c></row></sheetData>"#;
    let book = Book::of(&["a|b", "1|2", "3|4"]).changed(SHEET, "</sheetData>", stray).merged(&["B3:Z999999"]);
    assert!(book.refusal().contains("unmerge or clear the large ones"));
}
