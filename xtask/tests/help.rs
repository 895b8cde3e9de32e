//! The launcher has a help text of its own, so that `cargo xtask --help` needs no release build.

use std::process::Command;

fn tasks(help: &str) -> Vec<&str> {
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help", "test"].contains(name)).collect()
}

#[test]
fn the_launcher_lists_the_same_tasks() {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask")).arg("--help").output().unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    assert!(tasks(&help).contains(&"reproduce"), "{help}");
    assert_eq!(tasks(include_str!("../launcher/src/help.txt")), tasks(&help));
}
