//! The commands in the README and the guide work as printed.

use crate::support::Desk;
use std::fs;
use std::path::Path;

fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

#[test]
fn every_command_in_the_manual_succeeds() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for page in ["README.md", "docs/guide.md"] {
        let (desk, text) = (Desk::new(), fs::read_to_string(root.join(page)).unwrap());
        copy(&root.join("samples"), &desk.path("samples"));
        let starts = ["matcomp ", "cargo run --release --bin matcomp -- "];
        let commands = text.lines().filter_map(|line| starts.iter().find_map(|start| line.strip_prefix(start)));
        let outcomes: Vec<_> = commands.map(|arguments| desk.ok(arguments)).collect();
        assert!(!outcomes.is_empty(), "{page}");
    }
}
