//! What an output's name asks for, and what a new format keeps.

use crate::support::*;
use calamine::{Data, Reader, Xlsx};

#[test]
fn tsv_gets_tabs_and_other_endings_keep_the_separator() {
    let data = table("sep=;\nname;x;y\n\"a;b\";1,5;\n\"c\td\";2;3\n");
    assert_eq!(filled(&data, "out.tsv"), "name\tx\ty\na;b\t1,5\t0,5\n\"c\td\"\t2\t3\n");
    for name in ["out.csv", "out.txt", "out.filled", "out"] {
        assert_eq!(filled(&data, name), "sep=;\nname;x;y\n\"a;b\";1,5;0,5\n\"c\td\";2;3\n");
    }
}

#[test]
fn a_format_that_cannot_be_written_is_refused() {
    for name in ["out.feather", "out.xls", "out.JSON", "out.npz", "out.ods", "out.png", "out.h5.gz"] {
        let message = written(&table("1,2\n3,\n"), name, |_, _| None).unwrap_err().to_string();
        assert!(message.contains(".csv") && message.contains(name), "{message}");
    }
}

#[test]
fn a_row_of_gaps_keeps_its_place_in_every_format() {
    let data = table(fixture("row-of-gaps.csv"));
    for name in ["out.npy", "out.mtx", "out.xlsx", "out.csv"] {
        let back = table(written(&data, name, |row, _| Some(row as f64)).unwrap()).observed().unwrap();
        assert_eq!((back.shape(), back.get(3, 0), back.get(4, 0)), ((30, 5), Some(3.0), Some(10.49)), "{name}");
    }
}

#[test]
fn ignored_numbers_and_totals_are_numbers_in_a_workbook() {
    let sheet_of = |bytes: Vec<u8>, ignored: &str| {
        let data = read_with(bytes, &as_table().with_ignored(ignored)).unwrap();
        let bytes = std::io::Cursor::new(written(&data, "out.xlsx", |_, _| None).unwrap());
        Xlsx::new(bytes).unwrap().worksheet_range("Sheet1").unwrap()
    };
    let prices = sheet_of(fixture("prices-and-total.csv"), "price");
    assert_eq!([(1, 1), (31, 1), (31, 3)].map(|cell| prices[cell].clone()), [7.73, 1.5, 3.5].map(Data::Float));

    for [first, second] in [["1.10", "1.1"], ["+49301234", "+49301235"], ["1E1", "2E2"]] {
        let sheet = sheet_of(format!("code,x\n{first},1.5\n{second},2\n").into(), "code");
        assert_eq!(sheet[(1, 0)], Data::String(first.into()));
    }
    let codes = sheet_of("card,x\n1234567890123456789,1.5\n1234567890123456788,2\n".into(), "card");
    assert_eq!(codes[(1, 0)], Data::String("1234567890123456789".into()));
}
