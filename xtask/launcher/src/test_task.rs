//! `cargo xtask test`: everything that tests the workspace.

use crate::python;
use crate::step::step;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, io};

/// Runs the tests and the doctests, then each example, then the Python tests. The first failure ends the run.
pub(crate) fn run(cargo: fn() -> Command) -> io::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    step(cargo().current_dir(&root).args(["test", "--workspace"]))?;
    for example in examples(&root)? {
        step(cargo().current_dir(&root).args(["run", "--quiet", "--example", &example]))?;
    }
    python::test(cargo, &root)?;
    Ok(ExitCode::SUCCESS)
}

/// The names of the programs in `crates/*/examples`.
fn examples(root: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for package in entries(&root.join("crates"))? {
        let folder = package.join("examples");
        if !folder.is_dir() {
            continue;
        }
        for path in entries(&folder)? {
            let is_program = path.extension().is_some_and(|ending| ending == "rs") || path.join("main.rs").is_file();
            if is_program && let Some(name) = path.file_stem() {
                names.push(name.to_string_lossy().into_owned());
            }
        }
    }
    names.sort();
    Ok(names)
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}
