//! A workbook is of the kind that its ending says, and another archive is named for what it is.

use crate::book::{Book, MAIN, PLAIN_TYPE, TYPES, filled, matrix, refusal_to_write};
use mc_io::{Dataset, ReadOptions, Source};

const MACROS_TYPE: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const KINDS: [(&str, &str); 4] = [
    ("out.xlsx", PLAIN_TYPE),
    ("out.XLSM", MACROS_TYPE),
    ("out.xltx", "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml"),
    ("out.xltm", "application/vnd.ms-excel.template.macroEnabled.main+xml"),
];

fn plain() -> Book {
    Book::of(&["a|b", "1|2", "|4"])
}

#[test]
fn each_ending_gets_its_own_content_type() {
    let text = Dataset::read_table(Source::from_bytes("in.csv", "a,b\n1,2\n,4\n"), &ReadOptions::new()).unwrap();
    let by_default = plain().changed(TYPES, &format!(r#"Override PartName="/{MAIN}""#), r#"Default Extension="xml""#);
    for data in [text, plain().read(), plain().changed(TYPES, PLAIN_TYPE, MACROS_TYPE).read(), by_default.read()] {
        for (name, content_type) in KINDS {
            let after = Book::unpacked(&filled(&data, name));
            after.assert_has(TYPES, &format!(r#"<Override PartName="/{MAIN}" ContentType="{content_type}"/>"#));
            assert_eq!(after.part(TYPES).matches(MAIN).count(), 1);
            assert_eq!(matrix(&after.read()), ["1 2", "0.5 4"]);
        }
    }
}

#[test]
fn macros_are_kept_or_the_output_is_refused() {
    let book = plain().changed(TYPES, PLAIN_TYPE, MACROS_TYPE).with_linked("vbaProject", "vbaProject.bin", "code");
    for name in ["out.xlsm", "out"] {
        let after = book.filled_as(name);
        assert_eq!((after.part("xl/vbaProject.bin"), after.part(TYPES)), ("code", book.part(TYPES)));
    }
    for name in ["out.xlsx", "out.xltx"] {
        assert!(refusal_to_write(&book.read(), name).contains("write .xlsm to keep them"));
    }
}

#[test]
fn an_npz_is_named_and_an_npy_asked_for() {
    let refusal = Book::fixture("numpy-archive.npz").refusal();
    assert!(refusal.contains("this is an npz") && refusal.contains("as an npy"), "{refusal}");
}

#[test]
fn other_archives_are_named() {
    let cases: [(&[&str], &str); 6] = [
        (&["mimetype", "content.xml"], ".ods"),
        (&[TYPES, "xl/workbook.bin"], ".xlsb"),
        (&[TYPES, "word/document.xml"], ".docx"),
        (&["data.csv", "more.npy"], "a zip archive, and not a workbook"),
        (&[], "an empty zip archive"),
        (&[TYPES], "not a sound xlsx workbook"),
    ];
    for (parts, expected) in cases {
        let refusal = parts.iter().fold(Book::default(), |book, part| book.with(part, "")).refusal();
        assert!(refusal.contains(expected), "{refusal}");
    }
}
