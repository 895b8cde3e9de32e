//! Numbers that mark gaps.

use crate::support::*;
use mc_io::ReadOptions;

#[test]
fn a_code_is_kept_and_warned_of() {
    let data = table(fixture("gap-code-99.csv"));
    assert_warns(&data, &["99", "\"q1\"", "--missing-in q1=99"]);
    assert!(data.entries().any(|entry| entry.2 == 99.0));
    assert_quiet(&read_with(fixture("gap-code-99.csv"), &as_table().with_missing("99")).unwrap());
}

#[test]
fn the_advice_for_a_column_without_a_heading_works() {
    let text = "a,1,2\nb,2,-999\nc,3,3\nd,2,1\ne,1,2\n";
    assert_warns(&table(text), &["--missing-in 3=-999"]);
    assert_eq!(read_with(text, &as_table().with_missing_in("3", "-999")).unwrap().entry_count(), 9);
}

#[test]
fn a_code_among_ratings_is_warned_of() {
    let lines: String =
        (0..40).map(|at| format!("u{},f{},{}\n", at / 8, at % 8, if at == 9 { 99 } else { at % 5 })).collect();
    let text = format!("user,film,stars\n{lines}");
    assert_warns(&read(&*text), &["--missing 99"]);
    assert_eq!(read_with(&*text, &ReadOptions::new().with_missing_in("stars", "99")).unwrap().entry_count(), 39);
    assert!(refusal(&*text, &ReadOptions::new().with_missing_in("user", "99")).contains("only to the values"));
}

#[test]
fn far_zeros_are_warned_of_and_true_zeros_are_not() {
    let data = table(fixture("gap-code-in-some-columns.csv"));
    assert_warns(&data, &[r#"columns "glucose", "insulin", "bmi", and"#, "--missing-in glucose=0"]);
}

#[test]
fn a_marker_for_all_columns_warns_of_one_that_it_leaves_constant() {
    let data = read_with(fixture("gap-code-in-some-columns.csv"), &as_table().with_missing("0")).unwrap();
    assert_warns(&data, &["\"ill\"", "--missing-in"]);
}

#[test]
fn a_marker_for_one_column_touches_no_other() {
    let options = as_table().with_missing_in("b", "0").with_missing_in("3", "Refused");
    let text = "a,b,c\n0,0,0\n1,0.0,refused\n2,5,7\n";
    assert_eq!(filled(&read_with(text, &options).unwrap(), "out"), "a,b,c\n0,0.5,0\n1,0.5,0.5\n2,5,7\n");
    assert!(refusal(format!("{text}refused,1,1\n"), &options).contains("line 5, column 1"));
    assert!(refusal(text, &as_table().with_missing_in("d", "0")).contains("--missing-in \"d\" names no column"));
}

#[test]
fn a_marker_with_a_decimal_comma_needs_no_other_option() {
    let data = read_with("a;b\n1,5;-99,9\n2,5;3,5\n", &as_table().with_missing("-99,9")).unwrap();
    assert_eq!(data.entry_count(), 3);
}

#[test]
fn a_marker_is_compared_at_the_arrays_precision() {
    let whole = read(fixture("float32-marker.npy"));
    assert_warns(&whole, &["=-999.9 "]);
    let marked = read_with(fixture("float32-marker.npy"), &ReadOptions::new().with_missing("-999.9")).unwrap();
    assert_eq!(whole.entry_count() - marked.entry_count(), 9);

    // The half floats nearest to 1 and to -999.9.
    let header = "{'descr': '<f2', 'fortran_order': False, 'shape': (1, 2), }\n";
    let half =
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &[0x00, 0x3c, 0xd0, 0xe3]].concat();
    assert_eq!(cells(&read_with(half, &ReadOptions::new().with_missing_in("2", "-999.9")).unwrap()), "1/1=1");
}
