//! The Python tests, in an environment of their own in `target/python`.
//!
//! They use the module that Cargo builds with the Rust tests. A wheel would be built afresh, which takes minutes.

use crate::step::step;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
const MODULE: &str = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };

pub(crate) fn test(cargo: fn() -> Command, root: &Path) -> io::Result<()> {
    let check = Command::new(PYTHON).args(["-c", "import sys; sys.exit(sys.version_info < (3, 10))"]).status();
    if !check.is_ok_and(|status| status.success()) {
        eprintln!("The Python tests were not run: they need {PYTHON} 3.10 or later.");
        return Ok(());
    }
    let (package, work) = (root.join("crates/mc-python"), root.join("target/python"));
    let python = environment(&work.join("venv"), &package.join("requirements.txt"))?;

    // With the tests among the targets, the dependencies have the features that they were just built with.
    step(cargo().current_dir(root).args(["build", "--quiet", "--workspace", "--lib", "--tests"]))?;
    let built = std::env::current_exe()?.with_file_name(format!("{DLL_PREFIX}mc_python{DLL_SUFFIX}"));
    let site = work.join("site");
    let installed = site.join("matcomp");
    _ = fs::remove_dir_all(&site);
    fs::create_dir_all(&installed)?;
    for entry in fs::read_dir(package.join("python/matcomp"))? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), installed.join(entry.file_name()))?;
        }
    }
    fs::copy(built, installed.join(MODULE))?;

    let mut pytest = Command::new(python);
    pytest.current_dir(root).env("PYTHONPATH", &site).env("PYTHONDONTWRITEBYTECODE", "1");
    step(pytest.args(["-m", "pytest", "--quiet"]).args([&installed, &package.join("tests")]))
}

/// Its interpreter. Packages are installed only if the requirements have changed, so later runs need no network.
fn environment(folder: &Path, requirements: &Path) -> io::Result<PathBuf> {
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let installed = folder.join("requirements.txt");
    if fs::read(&installed).ok() != Some(fs::read(requirements)?) {
        step(Command::new(PYTHON).args(["-m", "venv"]).arg(folder))?;
        let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
        step(Command::new(&python).args(install).arg(requirements))?;
        fs::copy(requirements, installed)?;
    }
    Ok(python)
}
