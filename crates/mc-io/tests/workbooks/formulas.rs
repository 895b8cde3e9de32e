//! A fill never overwrites a formula. Numbers that replace the data do, and leave a sound workbook.

use crate::book::{Book, LINKS, MAIN, SHEET, TYPES, filled, matrix};
use mc_io::{Dataset, ReadOptions, Source};

const CHAIN: &str = "xl/calcChain.xml";

fn with_cell(cell: &str) -> Book {
    let book = Book::of(&["name|a|b", "x|1|2", &format!("y|{cell}|4"), "z|5|"]);
    book.with_linked("calcChain", "calcChain.xml", r#"<calcChain><c r="B3" i="1"/></calcChain>"#)
}

fn ignoring(column: &str) -> ReadOptions {
    ReadOptions::new().with_ignored(column)
}

#[test]
fn a_stored_result_is_fitted_and_its_formula_stays() {
    let book = with_cell("><f>B2*3</f><v>3</v>");
    assert_eq!(matrix(&book.read()), ["1 2", "3 4", "5 _"]);
    assert!(book.read().warnings().is_empty());
    let after = book.filled();
    after.assert_has(SHEET, r#"<c r="B3"><f>B2*3</f><v>3</v></c>"#);
    assert_eq!(after.part(CHAIN), book.part(CHAIN));
}

#[test]
fn a_formula_with_no_result_is_neither_known_nor_filled_in_any_format() {
    for cell in ["><f>B2*3</f>", "><f>B2*3</f><v/>", r#" t="str"><f>B2*3</f>"#] {
        let book = with_cell(cell);
        let data = book.read();
        assert!(data.description().contains("with 1 gaps"), "{}", data.description());
        let [warning] = data.warnings() else { panic!("{:?}", data.warnings()) };
        assert!(warning.contains("1, the first in B3; opening and saving"), "{warning}");
        book.filled().assert_has(SHEET, &format!(r#"<c r="B3"{cell}</c>"#));
        assert_eq!(book.filled_csv(), "name,a,b\nx,1,2\ny,,4\nz,5,0.5\n");
        let array = Dataset::read(Source::from_bytes("out.npy", filled(&data, "out.npy")), &ReadOptions::new());
        assert_eq!(matrix(&array.unwrap()), ["1 2", "_ 4", "5 0.5"]);
    }
}

#[test]
fn the_zeros_that_stand_for_results_are_not_fitted() {
    let on_opening = |book: Book| book.changed(MAIN, "</sheets>", r#"</sheets><calcPr fullCalcOnLoad="1"/>"#);
    let zero = with_cell("><f>B2*3</f><v>0</v>");
    assert_eq!(matrix(&zero.read())[1], "0 4");
    assert_eq!(matrix(&on_opening(zero.clone()).read())[1], "_ 4");
    let beside_a_true_result = zero.clone().changed(SHEET, "<v>4</v>", "<f>2*2</f><v>4</v>");
    assert_eq!(matrix(&on_opening(beside_a_true_result).read())[1], "_ 4");
    let under_a_true_result = zero.changed(SHEET, "<v>1</v>", "<f>2-1</f><v>1</v>");
    assert_eq!(matrix(&on_opening(under_a_true_result).read())[1], "0 4");
}

#[test]
fn a_formula_that_gives_a_gap_stays_in_a_workbook_and_is_filled_elsewhere() {
    for cell in [r#" t="str"><f>""</f><v></v>"#, r#" t="e"><f>NA()</f><v>#N/A</v>"#] {
        let book = with_cell(cell);
        assert!(book.read().warnings()[0].contains("not filled in a workbook: 1, the first on line 3"));
        book.filled().assert_has(SHEET, &format!(r#"<c r="B3"{cell}</c>"#));
        assert_eq!(book.filled_csv(), "name,a,b\nx,1,2\ny,0.5,4\nz,5,0.5\n");
    }
}

#[test]
fn a_typed_gap_that_libreoffice_stores_as_a_formula_is_filled() {
    let book = with_cell(r#" t="e"><f aca="false">#N/A</f><v>#N/A</v>"#);
    assert!(book.read().warnings().is_empty());
    let after = book.filled();
    after.assert_has(SHEET, r#"<c r="B3"><v>0.5</v></c>"#);
    assert!(!after.0.contains_key(CHAIN));
}

#[test]
fn formulas_that_give_nothing_outside_the_matrix_get_no_warning() {
    let nothing = r#" t="str"><f>""</f><v></v>"#;
    let book = Book::of(&["name|a|b|note", "x|1|2|high", &format!("y|3|4|{nothing}"), &format!("|{nothing}")]);
    assert_eq!(book.read().warnings(), [""; 0]);
}

#[test]
fn no_cell_of_an_array_formula_is_filled() {
    for anchor in ["<v/>", "<v>3</v>"] {
        let formula = format!(r#"><f t="array" ref="B3:B4">C2:C3</f>{anchor}"#);
        let book = Book::of(&["name|a|b", "x|1|2", &format!("y|{formula}|4"), "z||6", "w|7|8"]);
        assert_eq!(book.filled(), book);
    }
}

#[test]
fn a_replaced_formula_leaves_no_trace() {
    for cell in ["><f>B2*3</f><v>3</v>", "><f>B2*3</f>", r#" t="e"><f>NA()</f><v>#N/A</v>"#] {
        let after = with_cell(cell).replaced(&ReadOptions::new());
        after.assert_has(SHEET, r#"<c r="B3"><v>21</v></c>"#);
        assert!(!after.0.contains_key(CHAIN));
        assert!(!after.part(LINKS).contains("calcChain") && !after.part(TYPES).contains("calcChain"));
    }
}

#[test]
fn a_shared_formula_outlives_the_cell_that_held_its_text() {
    for (text, left) in [("IF(A2&lt;$A$2,1,A2)", "<f>IF(B3&lt;$A$2,1,B3)</f>"), ("'Q1'!A2", "")] {
        let lender = format!(r#"1|><f t="shared" ref="B2:C3" si="0">{text}</f><v>2</v>|3"#);
        let borrower = r#"><f t="shared" si="0"/><v>5</v>"#;
        let after = Book::of(&["a|b|c", &lender, &format!("4|{borrower}|{borrower}")]).replaced(&ignoring("c"));
        after.assert_has(SHEET, &format!(r#"<c r="B3"><v>22</v></c><c r="C3">{left}<v>5</v></c>"#));
        assert!(!after.part(SHEET).contains("shared"));
    }
}

#[test]
fn an_array_formula_goes_whole_if_a_part_is_replaced() {
    let book = Book::of(&["a|b|c", r#" cm="1"><f t="array" ref="A2:B2">A3:B3</f><v>1</v>|2|3"#, "1|2|6"]);
    book.replaced(&ignoring("a")).assert_has(SHEET, r#"<c r="A2"><v>1</v></c><c r="B2"><v>11</v></c>"#);
}
