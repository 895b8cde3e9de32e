//! A workbook that is filled changes only in its gaps.

use crate::book::{Book, FILL, LINK_TYPES, LINKS, MAIN, SHEET, matrix, refusal_to_write, written};
use proptest::prelude::*;

const SMALL: [&str; 4] = ["name|a|b", "x|1|2", "y||4", "z|5|6"];
const RECOMPUTE: &str = r#"<calcPr fullCalcOnLoad="1"/>"#;

#[test]
fn every_other_part_and_every_other_cell_stays_byte_for_byte() {
    for name in ["formulas-chart-comment", "hourly-dates", "long-sheet-name", "merged-cells"] {
        let before = Book::fixture(&format!("{name}.xlsx"));
        let after = before.filled();
        let mut pieces: Vec<&str> = after.part(SHEET).split(&format!("><v>{FILL}</v></c>")).collect();
        let last = pieces.pop().unwrap();
        assert!(!pieces.is_empty() && after.read().description().contains("with 0 gaps"), "{name}");
        let without_fills: String = pieces.iter().map(|piece| piece.rsplit_once("<c ").unwrap().0).collect();
        assert!(after.clone().with(SHEET, &(without_fills + last)) == before, "{name}");
    }
}

#[test]
fn a_workbook_without_gaps_does_not_change() {
    let book = Book::of(&["a|b", "1|2", "3|4"]);
    assert_eq!(book.filled(), book);
}

#[test]
fn a_gap_keeps_its_style_however_it_is_spelled() {
    let gaps = [
        r#" s="7">"#,
        r#" s="7" t="s"><v>0</v>"#,
        r#" t="inlineStr" s="7"><is><t>n/a</t></is>"#,
        r#" s="7" t="e" vm="1"><v>#N/A</v>"#,
    ];
    for gap in gaps {
        let book = Book::of(&["name|a|b", "x|1|2", &format!("y|{gap}|4"), "z|5|6"]);
        let book = book.with_linked("sharedStrings", "sharedStrings.xml", "<sst><si><t>NA</t></si></sst>");
        book.filled().assert_has(SHEET, r#"</c><c r="B3" s="7"><v>0.5</v></c><c r="C3">"#);
    }
}

#[test]
fn a_new_cell_takes_the_style_of_its_row_or_else_of_its_column() {
    let after = Book::of(&["a|b|c|d", "1|||", "2|||", "3|||", "4|5|6|7"])
        .changed(SHEET, "<sheetData>", r#"<cols><col min="2" max="3" style="7"/></cols><sheetData>"#)
        .changed(SHEET, r#"<row r="3">"#, r#"<row r="3" s="8" customFormat="1">"#)
        .changed(SHEET, r#"<row r="4">"#, r#"<row r="4" s="8">"#)
        .filled();
    for cell in [r#""B2" s="7">"#, r#""C2" s="7">"#, r#""D2">"#, r#""B3" s="8">"#, r#""D3" s="8">"#, r#""B4" s="7">"#] {
        after.assert_has(SHEET, cell);
    }
}

#[test]
fn absent_and_self_closing_rows_are_filled_and_lose_only_their_spans() {
    let full = |row| format!(r#"<row r="{row}" spans="1:2"><c><v>1.5</v></c><c><v>2.5</v></c></row>"#);
    let fills = |row| format!(r#"<c r="A{row}"><v>0.5</v></c><c r="B{row}"><v>0.5</v></c></row>"#);
    let before = format!(r#"<sheetData>{}<row r="3" spans="1:1" ht="9"/>{}</sheetData>"#, full(1), full(4));
    let after = format!(r#"{}<row r="2">{}<row r="3" ht="9">{}{}"#, full(1), fills(2), fills(3), full(4));
    Book::of_xml(&before).filled().assert_has(SHEET, &after);
}

#[test]
fn prefixes_strict_namespaces_and_absolute_targets_are_followed() {
    let prefixed = |xml: &str| xml.replace('<', "<x:").replace("<x:/", "</x:");
    let book = Book::of(&SMALL);
    let (sheet, main) = (prefixed(book.part(SHEET)), prefixed(book.part(MAIN)));
    let strict = "http://purl.oclc.org/ooxml/officeDocument/relationships";
    let book = book.with(SHEET, "<worksheet/>").with("Other/Place.xml", &format!("\u{feff}{sheet}")).with(MAIN, &main);
    let after = book
        .changed(LINKS, "worksheets/sheet1.xml", "/other/place.xml")
        .changed(LINKS, LINK_TYPES, strict)
        .changed("_rels/.rels", LINK_TYPES, strict)
        .filled();
    let expected = sheet.replace(r#"<x:c r="C3">"#, r#"<x:c r="B3"><x:v>0.5</x:v></x:c><x:c r="C3">"#);
    assert_eq!(after.part("Other/Place.xml"), format!("\u{feff}{expected}"));
    after.assert_has(MAIN, r#"</x:sheets><x:calcPr fullCalcOnLoad="1"/>"#);
}

#[test]
fn recalculation_is_asked_for_where_the_schema_has_it() {
    let cases = [
        ("", RECOMPUTE.to_owned()),
        ("<definedNames/><pivotCaches/><extLst/>", format!("<definedNames/>{RECOMPUTE}<pivotCaches/><extLst/>")),
        (r#"<calcPr fullCalcOnLoad="0" iterate="1"/>"#, r#"<calcPr iterate="1" fullCalcOnLoad="1"></calcPr>"#.into()),
    ];
    for (before, after) in cases {
        let book = Book::of(&SMALL).changed(MAIN, "</sheets>", &format!("</sheets>{before}"));
        book.filled().assert_has(MAIN, &format!("</sheets>{after}</workbook>"));
    }
}

#[test]
fn a_number_that_a_workbook_cannot_hold_becomes_an_error_value() {
    let data = Book::of(&SMALL).read();
    for (number, error) in [(f64::NAN, "#N/A"), (f64::INFINITY, "#NUM!")] {
        let after = Book::unpacked(&written("out.xlsx", |output| data.write_filled(output, |_, _| Some(number))));
        after.assert_has(SHEET, &format!(r#"<c r="B3" t="e"><v>{error}</v></c>"#));
    }
}

#[test]
fn cells_out_of_order_are_read_but_not_edited() {
    let (first, second) = (r#"<c r="B2"><v>1</v></c>"#, r#"<c r="C2"><v>2</v></c>"#);
    let book = Book::of(&SMALL).changed(SHEET, &format!("{first}{second}"), &format!("{second}{first}"));
    assert_eq!(book.filled_csv(), "name,a,b\nx,1,2\ny,0.5,4\nz,5,6\n");
    assert!(refusal_to_write(&book.read(), "out.xlsx").contains("B2 is listed out of order"));
}

/// How a writer stores one cell: whether it is a gap, whether a gap has an element, and whether that has a name.
type Spelling = (bool, bool, bool);

proptest! {
    #[test]
    fn fills_land_in_their_cells_whether_or_not_those_are_named(
        rows in prop::collection::vec((any::<bool>(), any::<[Spelling; 4]>()), 1..8),
    ) {
        let full = format!("<row>{}</row>", "<c><v>1.5</v></c>".repeat(4));
        let mut xml = full.clone();
        let mut expected = vec!["1.5 1.5 1.5 1.5".to_owned(); rows.len() + 2];
        for ((is_row_named, cells), number) in rows.iter().zip(2..) {
            xml += &if *is_row_named { format!("\n<row r='{number}'>") } else { "<row>".to_owned() };
            let mut follows = true;
            for (&(is_gap, has_element, is_named), letter) in cells.iter().zip('A'..) {
                let name = if is_named || !follows { format!(" r='{letter}{number}'") } else { String::new() };
                follows = !is_gap || has_element;
                if follows {
                    xml += &if is_gap { format!("<c{name}/> ") } else { format!("<c{name}><v>2.5</v></c>") };
                }
            }
            xml += "</row>";
            expected[number - 1] = cells.map(|(is_gap, ..)| if is_gap { "0.5" } else { "2.5" }).join(" ");
        }
        let book = Book::of_xml(&format!("<sheetData>{xml}{full}</sheetData>"));
        prop_assert_eq!(matrix(&book.filled().read()), expected);
    }
}
