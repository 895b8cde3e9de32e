//! Filling a workbook's text.

use crate::book::{Book, SHEET, written};
use mc_io::internal::fills::{FillOptions, Filling};
use mc_io::model::Settings;
use mc_io::{Dataset, Model};

/// A sheet in which light things have the first of these cells, and heavy ones the second. In row 22 a light one has
/// no cell, and in row 23 a heavy one has `gap`.
fn weights([light, heavy]: [&str; 2], gap: &str) -> Book {
    let mut lines = vec!["grams|kind".to_owned()];
    for row in 0..20 {
        lines.push(if row % 3 == 0 { format!("{}|{light}", 20 + row) } else { format!("{}|{heavy}", 300 + row) });
    }
    lines.extend(["25|".to_owned(), format!("310|{gap}"), format!("|{heavy}")]);
    Book::of(&lines.iter().map(String::as_str).collect::<Vec<_>>())
}

fn with_text_filled(data: &Dataset) -> Book {
    let settings = Settings::new().with_fill_text(true);
    let model = Model::fit_table(&data.observed().unwrap(), data.categories(), &settings).unwrap();
    let mut filling = Filling::of_fitted_rows(data, &model, FillOptions { rounding: None, fills_text: true });
    Book::unpacked(&written("out.xlsx", |output| filling.write_fills(output)))
}

#[test]
fn a_label_that_looks_like_a_formula_or_a_number_is_filled_as_text() {
    let number = r#" t="inlineStr"><is><t>12</t></is>"#;
    // Numbers among words are labels only if the words vary.
    let others = r#"<row r="25"><c r="A25"><v>150</v></c><c r="B25" t="str"><v>vole</v></c></row>
        <row r="26"><c r="A26"><v>170</v></c><c r="B26" t="str"><v>mole</v></c></row></sheetData>"#;
    let book = weights([number, "=A1&amp;B1"], "NA").changed(SHEET, "</sheetData>", others);
    let filled = with_text_filled(&book.read());
    filled.assert_has(SHEET, r#"<c r="B22" t="inlineStr"><is><t>12</t></is></c>"#);
    filled.assert_has(SHEET, r#"<c r="B23" t="inlineStr"><is><t>=A1&amp;B1</t></is></c>"#);
}

#[test]
fn a_column_of_truths_is_filled_with_truths() {
    let filled = with_text_filled(&weights([r#" t="b"><v>0</v>"#, r#" t="b"><v>1</v>"#], "").read());
    filled.assert_has(SHEET, r#"<c r="B22" t="b"><v>0</v></c>"#);
    filled.assert_has(SHEET, r#"<c r="B23" t="b"><v>1</v></c>"#);
}

#[test]
fn a_formula_that_gives_no_label_stays() {
    let formula = r#" t="str"><f>C1</f><v>NA</v>"#;
    with_text_filled(&weights(["mouse", "rat"], formula).read()).assert_has(SHEET, &format!(r#"<c r="B23"{formula}"#));
}
