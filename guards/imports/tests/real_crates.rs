//! The crates that must run one way.

use std::path::Path;

fn assert_no_circles(name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates").join(name);
    let circles = import_circles::find_circles(&folder).unwrap();
    let report: String = circles.iter().map(ToString::to_string).collect();
    assert!(circles.is_empty(), "in {name}, {report}");
}

#[test]
fn no_modules_of_mc_io_import_each_other() {
    assert_no_circles("mc-io");
}

#[test]
fn no_modules_of_mc_model_import_each_other() {
    assert_no_circles("mc-model");
}

#[test]
fn no_modules_of_mc_cli_import_each_other() {
    assert_no_circles("mc-cli");
}
