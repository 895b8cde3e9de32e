//! Plausible tables for multiple imputation.

use crate::rounding::assert_rounded;
use crate::support::{Desk, SMALL_TABLE, animals, column};

#[test]
fn draws_differ_in_the_gaps_alone_and_the_output_keeps_the_best_fills() {
    let table = animals();
    let desk = Desk::with("in.csv", &table);
    desk.ok("complete in.csv -o filled.csv --draws 2");
    assert_eq!(desk.file_count(), 4);
    assert_eq!(desk.text("filled.csv"), desk.ok("complete in.csv").out);
    let (first, second) = (desk.text("filled-1.csv"), desk.text("filled-2.csv"));
    assert_ne!(first, second);
    for field in 0..4 {
        for (known, drawn) in column(&table, field).into_iter().zip(column(&first, field)) {
            assert!(if known.is_empty() && field > 0 { !drawn.is_empty() } else { drawn == known }, "{first}");
        }
    }
}

#[test]
fn the_seed_settles_the_draws() {
    let desk = Desk::with("in.csv", animals());
    let draw = |seed: u64| {
        desk.ok(&format!("complete in.csv --solver covariance --lambda 1 -o out.csv --draws 1 --seed {seed}"));
        desk.text("out-1.csv")
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
}

#[test]
fn draws_are_rounded_and_get_labels_on_request() {
    let desk = Desk::with("in.csv", animals());
    desk.ok("complete in.csv -o out.csv --draws 1 --round --fill-text --min 0");
    let drawn = desk.text("out-1.csv");
    assert_rounded(&drawn);
    assert!(column(&drawn, 0).iter().all(|label| ["mouse", "rat"].contains(label)), "{drawn}");
}

#[test]
fn a_column_without_values_stays_empty_in_a_draw() {
    let table = animals().replace('\n', ",\n").replacen(",\n", ",unasked\n", 1);
    let desk = Desk::with("in.csv", table);
    desk.ok("complete in.csv -o out.csv --draws 1");
    assert!(column(&desk.text("out-1.csv"), 4).concat().is_empty());
}

#[test]
fn draws_have_the_outputs_format() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let starts: [(&str, &str, &[u8]); 4] = [
        ("a.csv.gz", "a-1.csv.gz", b"\x1f\x8b"),
        ("b.xlsx", "b-1.xlsx", b"PK"),
        ("c.npy", "c-1.npy", b"\x93NUMPY"),
        ("d", "d-1", b"a,b,c"),
    ];
    for (output, draw, start) in starts {
        desk.ok(&format!("complete in.csv -o {output} --draws 1"));
        assert!(desk.bytes(draw).starts_with(start), "{draw}");
    }
}

#[test]
fn draws_need_a_count_and_a_file_to_be_named_after() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.fails("complete in.csv -o out.csv --draws 0", 2, &["--draws"]);
    desk.fails("complete in.csv --draws 2", 2, &["give a file with -o"]);
    #[cfg(unix)]
    desk.fails("complete in.csv -o /dev/null --draws 2", 2, &["give a file with -o"]);
    assert_eq!(desk.file_count(), 1);
}

#[test]
fn a_draw_may_not_take_the_place_of_another_file() {
    let desk = Desk::with("out-2.csv", SMALL_TABLE);
    desk.fails("complete out-2.csv -o out.csv --draws 2", 2, &["out-2.csv", "overwrite"]);
    desk.fails("complete out-2.csv -o a.csv --draws 2 --stddev-out a-1.csv", 2, &["a-1.csv", "overwrite"]);
    std::fs::create_dir(desk.path("b-1.csv")).unwrap();
    desk.fails("complete out-2.csv -o b.csv --draws 2", 2, &["b-1.csv", "not a regular file"]);
    assert_eq!(desk.file_count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_after_the_draws_leaves_none_of_them() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.fails("complete in.csv -o out.csv --draws 3 --report /dev/full", 1, &["/dev/full"]);
    assert_eq!(desk.file_count(), 1);
}

#[cfg(unix)]
#[test]
fn there_may_be_more_draws_than_open_files() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let output = desk.shell("ulimit -n 20; matcomp complete in.csv -o out.csv --draws 40").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(desk.file_count(), 42);
}
