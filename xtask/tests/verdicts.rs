//! One row of each paper at its real size. A change of verdict means that a solver, or the manual, is now wrong.

use serde_json::Value;
use std::process::Command;

/// The JSON of a table, cut to the rows that match `only`.
fn reproduce(paper: &str, table: &str, only: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(["reproduce", table, "--paper", paper, "--only", only, "--out"]).arg(folder.path());
    let run = command.output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    serde_json::from_slice(&std::fs::read(folder.path().join(format!("{paper}-{table}.json"))).unwrap()).unwrap()
}

#[track_caller]
fn assert_agrees(paper: &str, table: &str, row: &str) {
    let json = reproduce(paper, table, row);
    let rows = json["rows"].as_array().unwrap();
    assert!(rows.len() == 1 && rows[0]["verdict"] == "agrees", "{rows:#?}");
}

#[test]
fn yao() {
    assert_agrees("yao", "table4", "m = 500: FaNCL-acc, LSP");
}

#[test]
fn lazzaro() {
    assert_agrees("lazzaro", "table3", "n = 500, rank 20, 10% seen: IFBMC");
}

#[test]
fn shen() {
    assert_agrees("shen", "table1", "rank 5, 20% seen: Alternating");
}

#[test]
fn araujo() {
    assert_agrees("araujo", "table2", "n = 1000, rank 10, 10% seen: Two-phase");
}

/// The Boat is not in the project, so this is the table's claim, on the brick wall.
#[test]
fn wen() {
    let json = reproduce("wen", "table2", "15 dB, rank 77 (stand-in): l");
    let claim = &json["claims"][0];
    assert!(claim["text"].as_str().unwrap().contains("lq has a higher PSNR than l1"), "{claim}");
    assert!(claim["finding"] == "holds" && claim["cases"] == 1 && claim["on_stand_ins"] == true, "{json:#}");
}
