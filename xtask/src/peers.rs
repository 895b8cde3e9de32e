//! Other tools, installed from their registries into `target/peers`, and run on files of entries.

use crate::Result;
use mc_solvers::Observed;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The time of one fit, and its root mean squared error on the test entries.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timing {
    pub(crate) seconds: f64,
    pub(crate) rmse: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Peer {
    Libmf,
    Cmfrec,
    Implicit,
    Rpca,
    Sklearn,
    /// The forest and others, on CSV tables.
    Imputers,
}

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A file of the peers' folder.
pub(crate) fn scratch(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/peers");
    fs::create_dir_all(&folder)?;
    Ok(folder.join(name))
}

/// What a command prints, if it succeeds.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output().map_err(|error| format!("{name}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{name} failed, as told above ({})", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Puts the training and test entries where [`Peer::run`] looks for them.
pub(crate) fn pose(train: &Observed, test: &Observed) -> Result<()> {
    for (name, entries) in [("train.bin", train), ("test.bin", test)] {
        let mut file = BufWriter::new(File::create(scratch(name)?)?);
        for (row, column, value) in entries.iter() {
            file.write_all([row as f64, column as f64, value].map(f64::to_le_bytes).as_flattened())?;
        }
        file.flush()?;
    }
    Ok(())
}

impl Peer {
    /// One fit of the entries that were [posed](pose), on one thread.
    pub(crate) fn run(self, arguments: &[impl AsRef<OsStr>]) -> Result<Timing> {
        let [seconds, rmse] = self.two_figures(arguments)?;
        Ok(Timing { seconds, rmse })
    }

    /// The two numbers that the peer prints last, after a run on those entries.
    pub(crate) fn two_figures(self, arguments: &[impl AsRef<OsStr>]) -> Result<[f64; 2]> {
        let printed = output(self.command()?.args([scratch("train.bin")?, scratch("test.bin")?]).args(arguments))?;
        let (first, second) = printed
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .ok_or_else(|| format!("{self:?} printed {printed:?}"))?;
        Ok([first.parse()?, second.parse()?])
    }

    /// The peer's program, which is installed first if need be.
    pub(crate) fn command(self) -> Result<Command> {
        let sources = root().join("xtask/peers");
        let (script, package) = match self {
            Self::Libmf => return libmf(&sources),
            Self::Cmfrec => ("run_cmfrec.py", "cmfrec==3.5.1"),
            Self::Implicit => ("run_implicit.py", "implicit==0.7.3"),
            Self::Rpca => ("run_rpca.py", "rpca==0.1.6"),
            Self::Sklearn => ("run_sklearn.py", "scikit-learn"),
            Self::Imputers => ("run_imputers.py", "scikit-learn"),
        };
        let python = python()?;
        once(package, || {
            output(Command::new(&python).args(["-m", "pip", "install", "--quiet", "--no-build-isolation", package]))
        })?;
        let mut command = Command::new(python);
        command.arg("-B").arg(sources.join(script)).env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
        Ok(command)
    }
}

/// The interpreter of the peers' environment, which is made first if need be.
pub(crate) fn python() -> Result<PathBuf> {
    let python = scratch("venv/bin/python")?;
    once("python", || {
        output(Command::new("python3").args(["-m", "venv"]).arg(scratch("venv")?))?;
        // Under Cython 3, cmfrec takes the interpreter's lock for each BLAS call, and is several times slower.
        let tools = ["setuptools", "wheel", "Cython<3", "findblas", "numpy", "scipy", "pandas"];
        output(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(tools))
    })?;
    Ok(python)
}

/// Without `-march=native`, LIBMF has no AVX.
fn libmf(sources: &Path) -> Result<Command> {
    once("libmf", || {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--release", "--manifest-path"]).arg(sources.join("libmf/Cargo.toml"));
        output(cargo.arg("--target-dir").arg(scratch("libmf")?).env("CXXFLAGS", "-march=native"))
    })?;
    Ok(Command::new(scratch("libmf/release/libmf-peer")?))
}

fn once(name: &str, install: impl FnOnce() -> Result<String>) -> Result<()> {
    let mark = scratch(&format!("{name}.installed"))?;
    if !mark.exists() {
        eprintln!("Installing {name}");
        install()?;
        fs::write(mark, "")?;
    }
    Ok(())
}
