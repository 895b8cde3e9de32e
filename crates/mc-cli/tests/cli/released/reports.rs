//! The fields of the JSON report, with their types.

use super::desk_with_data;
use crate::support::Desk;
use image::{GrayImage, Luma};
use serde_json::Value;

/// A test of a field's type, and the fields that must pass it: JSON pointers, with spaces between them.
type Fields = (fn(&Value) -> bool, &'static str);

/// Those of every report. The runs below have a penalty with a shape, so that none of these is null.
const COMMON: &[Fields] = &[
    (Value::is_string, "/solver /status /penalty"),
    (Value::is_u64, "/rank /iterations /rows /columns /observed"),
    (Value::is_number, "/lambda /theta /singular_values/0 /seconds/read /seconds/fit /seconds/write"),
];

/// What `complete`, `fit` and `inpaint` add.
const OF_A_MODEL: &[Fields] = &[
    (Value::is_string, "/scaling /trials/0/solver /trials/0/parameters/penalty"),
    (Value::is_u64, "/validation/entries /trials/0/rank"),
    (Value::is_number, "/train_rmse /validation/rmse /validation/column_mean_rmse"),
    (Value::is_number, "/trials/0/rmse /trials/0/parameters/lambda /trials/0/parameters/theta"),
    (Value::is_null, "/trials/0/parameters/rank"),
    (Value::is_array, "/warnings"),
];

/// What `separate` adds.
const OF_A_SEPARATION: &[Fields] = &[
    (Value::is_string, "/sparse_penalty"),
    (Value::is_u64, "/outliers"),
    (Value::is_number, "/sparse_lambda /sparse_theta"),
];

fn report(desk: &Desk, arguments: &str) -> Value {
    desk.ok(&format!("{arguments} --report report.json"));
    desk.json("report.json")
}

#[track_caller]
fn assert_has(report: &Value, fields: &[Fields]) {
    for (has_its_type, pointers) in fields {
        for pointer in pointers.split_whitespace() {
            let field = report.pointer(pointer);
            assert!(field.is_some_and(has_its_type), "the report's {pointer} is {field:?}");
        }
    }
}

fn waves() -> GrayImage {
    let grey = |x: u32, y: u32| 120.0 + 50.0 * (f64::from(x) / 5.0).sin() + 50.0 * (f64::from(y) / 7.0).cos();
    GrayImage::from_fn(32, 24, |x, y| Luma([grey(x, y) as u8]))
}

#[test]
fn complete_keeps_its_fields() {
    let report = report(&desk_with_data(), "complete table.csv --solver fancl-acc");
    assert_has(&report, &[COMMON, OF_A_MODEL].concat());
}

#[test]
fn fit_keeps_its_fields() {
    let report = report(&desk_with_data(), "fit ratings.csv -o out.model --solver fancl-acc --test test.csv");
    assert_has(&report, &[COMMON, OF_A_MODEL].concat());
    assert_has(&report, &[(Value::is_number, "/test_rmse")]);
}

#[test]
fn inpaint_keeps_its_fields() {
    let desk = Desk::new();
    waves().save(desk.path("in.png")).unwrap();
    let mask = GrayImage::from_fn(32, 24, |x, y| Luma([if (x * x + 3 * y).is_multiple_of(7) { 255 } else { 0 }]));
    mask.save(desk.path("mask.png")).unwrap();
    let command = "inpaint in.png --mask mask.png -o out.png";
    assert_has(&report(&desk, &format!("{command} --solver fancl-acc")), &[COMMON, OF_A_MODEL].concat());
    assert_has(&report(&desk, command), &[(Value::is_string, "/reason")]);
}

#[test]
fn separate_keeps_its_fields_for_a_table_and_for_a_video() {
    let desk = desk_with_data();
    std::fs::create_dir(desk.path("frames")).unwrap();
    for index in 0..8 {
        let mut frame = waves();
        frame.put_pixel(3 * index, 5, Luma([255]));
        frame.save(desk.path(&format!("frames/{index}.png"))).unwrap();
    }
    let penalties = "--lambda 1 --theta 1 --sparse-penalty lsp --sparse-lambda 100 --sparse-theta 1";
    for files in ["table.csv --sparse out.csv", "frames --sparse out"] {
        let report = report(&desk, &format!("separate {files} {penalties}"));
        assert_has(&report, &[COMMON, OF_A_SEPARATION].concat());
    }
}

#[test]
fn a_sparse_penalty_is_reported_by_the_name_that_asked_for_it() {
    let desk = desk_with_data();
    for name in ["hard", "l1", "capped-l1", "lsp"] {
        let report = report(&desk, &format!("separate table.csv --sparse out.csv --sparse-penalty {name}"));
        assert_eq!(report["sparse_penalty"], name);
    }
}

#[test]
fn the_default_gives_its_reason() {
    assert_has(&report(&desk_with_data(), "complete table.csv"), &[(Value::is_string, "/reason")]);
}

#[test]
fn a_field_that_does_not_apply_is_null_and_not_left_out() {
    let desk = desk_with_data();
    let covariance = report(&desk, "complete table.csv --solver covariance");
    assert_has(&covariance, &[(Value::is_null, "/reason /rank /penalty /theta")]);
    let nothing_held_out = report(&desk, "complete table.csv --solver lmafit --rank 1");
    assert_has(&nothing_held_out, &[(Value::is_null, "/lambda /validation")]);
    let no_shape = report(&desk, "separate table.csv --sparse out.csv --solver apg --sparse-penalty l1");
    assert_has(&no_shape, &[(Value::is_null, "/theta /sparse_theta")]);
}

#[test]
fn a_run_that_was_cut_short_says_so_in_its_status_and_in_words() {
    let desk = desk_with_data();
    for (limit, status) in [("--max-iter 1", "iteration-limit"), ("--time-limit 0", "time-limit")] {
        let report = report(&desk, &format!("complete table.csv --solver soft-impute {limit}"));
        assert_eq!(report["status"], status);
        assert_has(&report, &[(Value::is_string, "/warnings/0")]);
    }
}
