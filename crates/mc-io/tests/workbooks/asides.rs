//! Merged labels, summaries and spare formulas are neither fitted nor filled, and no output loses them.

use crate::book::{Book, matrix};

const TABLE: [&str; 4] = ["name|a|b", "x|1|2", "y|3|4", "z|5|6"];
const MATRIX: [&str; 3] = ["1 2", "3 4", "5 6"];

fn table_over(lines: &[&str]) -> Book {
    Book::of(&[&TABLE, lines].concat())
}

#[track_caller]
fn assert_left_alone(book: &Book, note: &str) {
    let data = book.read();
    assert_eq!(matrix(&data), MATRIX);
    assert!(data.description().contains(note) && !data.description().contains("comment"), "{}", data.description());
    assert_eq!(data.warnings(), [""; 0]);
    assert_eq!(&book.filled(), book);
}

#[test]
fn a_merged_label_of_a_section_is_no_row() {
    for (label, area) in [("2021", "A3:C3"), ("2021", "A3:B3"), ("|2021", "B3:C3"), ("South", "A3:C3")] {
        let book = Book::of(&["name|a|b", "x|1|2", label, "y|3|4", "z|5|6"]).merged(&[area]);
        assert_left_alone(&book, "without the merged labels on line 3");
    }
}

#[test]
fn a_merged_number_across_a_table_without_labels_is_no_row() {
    let book = Book::of(&["a|b", "1|2", "2021", "3|4", "5|6"]).merged(&["A3:B3"]);
    assert_left_alone(&book, "merged labels");
    assert_eq!(book.filled_csv(), "a,b\n1,2\n2021,\n3,4\n5,6\n");
}

#[test]
fn a_merged_number_beside_its_label_is_data() {
    assert_eq!(matrix(&table_over(&["w|7"]).merged(&["B5:C5"]).read())[3], "7 7");
}

#[test]
fn a_merged_footer_and_the_lines_under_it_are_no_rows() {
    for footer in ["2024", "Confidential"] {
        assert_left_alone(&table_over(&[footer, "Draft"]).merged(&["A5:C5"]), "2 lines of merged labels");
    }
}

#[test]
fn a_row_that_aggregates_the_columns_is_a_summary() {
    for (row, text) in [
        ("|><f>SUM(B2:B4)</f><v>9</v>", ",9,"),
        ("Ergebnis||><f>SUBTOTAL(109,T[b])</f><v>12</v>", "Ergebnis,,12"),
        (r#"m|><f t="shared" ref="B5:C5" si="0">MAX(B2:B4)</f><v>5</v>|><f t="shared" si="0"/><v>6</v>"#, "m,5,6"),
    ] {
        let book = table_over(&[row]);
        assert_left_alone(&book, "without the summary formulas on line 5");
        assert_eq!(book.filled_csv().lines().last(), Some(text));
    }
}

#[test]
fn a_row_with_a_typed_number_or_other_formulas_is_data() {
    for row in ["w|><f>SUM(B2:B4)</f><v>9</v>|8", "|><f>B4+4</f><v>9</v>|><f>C4+2</f><v>8</v>"] {
        assert_eq!(matrix(&table_over(&[row]).read())[3], "9 8");
    }
}

#[test]
fn formulas_that_were_dragged_past_the_data_are_padding() {
    let next = |row: usize, result: usize| format!("><f>B{row}+1</f><v>{result}</v>");
    let rows = [("x|1", 2, 2), ("y|3", 3, 4), ("z|5", 4, 6), ("|", 5, 1), ("|", 6, 1)];
    let rows = rows.map(|(typed, row, result)| format!("{typed}|{}", next(row, result)));
    let lines: Vec<&str> = ["name|a|b"].into_iter().chain(rows.iter().map(String::as_str)).collect();
    let book = Book::of(&lines);
    assert_left_alone(&book, "without 2 lines of spare formulas (the first is line 5)");
    assert!(book.filled_csv().ends_with("z,5,6\n,,1\n,,1\n"));
}
