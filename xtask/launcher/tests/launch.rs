//! The launcher, with a script in Cargo's place that prints what it is asked to do.

#![cfg(unix)]

use std::fs;
use std::process::Command;

/// The exit code and the lines printed, if the script ends with `last_line`.
fn launch(arguments: &[&str], last_line: &str) -> (Option<i32>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let (source, script) = (folder.path().join("source"), folder.path().join("cargo"));
    fs::write(&source, format!("#!/bin/sh\n(IFS='|'; echo \"$*\")\n{last_line}\n")).unwrap();
    // A file that this process wrote could still be open in another test's child, and so refuse to run.
    assert!(Command::new("install").arg(source).arg(&script).status().unwrap().success());

    let mut launcher = Command::new(env!("CARGO_BIN_EXE_xtask-launcher"));
    // With no Python to be found, the Python tests are not run inside this one.
    launcher.env("PATH", folder.path());
    let output = launcher.current_dir(folder.path()).env("CARGO", script).args(arguments).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect())
}

#[test]
fn test_runs_the_tests_and_then_the_examples_with_no_release_build() {
    let (code, calls) = launch(&["test"], "test -f Cargo.lock");
    assert_eq!(code, Some(0));
    assert_eq!(calls[0], "test|--workspace");
    assert!(calls.contains(&"run|--quiet|--example|own_penalty".to_owned()), "{calls:?}");
    assert!(!calls.concat().contains("--release"));
}

#[test]
fn a_failing_test_or_example_fails_the_task() {
    assert_eq!(launch(&["test"], "test $1 != test").0, Some(1));
    assert_eq!(launch(&["test"], "test $1 != run").0, Some(1));
}

#[test]
fn another_task_runs_optimised_and_keeps_its_arguments_folder_and_exit_code() {
    let (code, calls) = launch(&["bench", "--data", "my data"], "test -f ./cargo && exit 7");
    assert_eq!(code, Some(7));
    assert_eq!(calls, ["run|--release|--bin|xtask|--|bench|--data|my data"]);
}

#[test]
fn help_lists_test_and_builds_nothing() {
    let (code, lines) = launch(&["--help"], "exit 7");
    assert_eq!(code, Some(0));
    assert!(lines.iter().any(|line| line.starts_with("  test ")));
}

#[test]
fn bad_usage_exits_with_2() {
    assert_eq!(launch(&[], "").0, Some(2));
    assert_eq!(launch(&["test", "--release"], "").0, Some(2));
}
