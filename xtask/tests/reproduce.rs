//! Every experiment, at a toy size.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn reproduce(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_xtask"))
        .current_dir(folder)
        .arg("reproduce")
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

#[test]
fn every_experiment_runs_and_writes_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let run = reproduce(folder.path(), "all --tiny --seed 5 --out .");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

    let list = String::from_utf8(reproduce(folder.path(), "--list").stdout).unwrap();
    assert_eq!(list.lines().count(), 50);
    for line in list.lines() {
        let stem = line.split_whitespace().take(2).collect::<Vec<_>>().join("-");
        let read = |ending: &str| fs::read(folder.path().join(format!("{stem}.{ending}")));
        if stem.contains("figure") {
            let drawn = read("svg").is_ok_and(|svg| {
                String::from_utf8(svg).is_ok_and(|svg| svg.contains("<polyline") && !svg.contains("NaN"))
            });
            assert!(drawn || read("png").is_ok(), "{stem}");
        }
        if ["wen-figure1", "wen-figure2", "yao-table5", "yao-table10", "araujo-table3"].contains(&&*stem) {
            // These show formulas and data, of which nothing is claimed.
            assert!(read("svg").or(read("csv")).is_ok(), "{stem}");
            continue;
        }
        let json: serde_json::Value = serde_json::from_slice(&read("json").unwrap()).unwrap();
        let claims = json["claims"].as_array().unwrap();
        assert_eq!(claims.is_empty(), stem.ends_with("causes"), "{stem}");
        assert!(claims.iter().all(|claim| claim["finding"] == "not-compared"), "{stem}");
        if stem.contains("figure") {
            continue;
        }
        let rows = json["rows"].as_array().unwrap();
        assert!(
            json["seed"] == 5 && read("md").is_ok() && rows.iter().any(|row| row["verdict"] == "not-compared"),
            "{stem}"
        );
        assert_eq!(read("csv").unwrap().split(|&byte| byte == b'\n').count(), rows.len() + 2, "{stem}");
        assert!(
            rows.iter().all(|row| row["reason"].is_string()
                && row["measured"].as_object().unwrap().values().all(|figure| figure.is_number())),
            "{stem}"
        );
    }
}

#[test]
fn a_damaged_or_missing_file_is_named_and_the_rest_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("ml-100k")).unwrap();
    fs::write(folder.path().join("ml-100k/u.data"), "1\t1\t5\n1\t2\t4\n2\t1\tbroken\n2\t2\t3\n").unwrap();
    let run = reproduce(folder.path(), "table5 table10 --paper yao --data . --out out");
    let messages = String::from_utf8(run.stderr).unwrap();
    assert!(
        !run.status.success() && messages.contains("u.data, line 3") && messages.contains("escalator is missing"),
        "{messages}"
    );
    assert!(fs::read_to_string(folder.path().join("out/yao-table10.md")).unwrap().contains("escalator (stand-in)"));
}

#[test]
fn only_names_what_it_cannot_pick() {
    let folder = tempfile::tempdir().unwrap();
    for (name, cause) in [("table1", "matches no row"), ("figure1", "a figure has none")] {
        let run = reproduce(folder.path(), &format!("{name} --paper shen --only nothing --out ."));
        assert!(!run.status.success() && String::from_utf8(run.stderr).unwrap().contains(cause));
    }
}
