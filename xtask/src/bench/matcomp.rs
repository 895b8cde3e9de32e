//! Our side of a race: the `matcomp` of a plain release build, and what its report says.

use crate::Result;
use crate::peers::{Timing, output, root, scratch};
use mc_solvers::Observed;
use serde_json::Value;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Command;
use std::time::{Duration, Instant};

pub(super) fn build() -> Result<()> {
    output(Command::new(env!("CARGO")).args(["build", "--quiet", "--release", "--workspace"]).current_dir(root()))?;
    Ok(())
}

/// Writes a file of entries among the peers' files.
pub(super) fn write(name: &str, entries: &Observed) -> Result<()> {
    let mut file = BufWriter::new(File::create(scratch(name)?)?);
    entries.iter().try_for_each(|(row, column, value)| writeln!(file, "{row},{column},{value}"))?;
    Ok(file.flush()?)
}

pub(super) struct Report {
    pub(super) json: Value,
    /// From the start of the process to its end.
    pub(super) seconds: f64,
    /// Where Linux's `/proc` tells it.
    pub(super) peak_gigabytes: f64,
}

impl Report {
    pub(super) fn number(&self, pointer: &str) -> f64 {
        self.json.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    pub(super) fn timing(&self) -> Timing {
        Timing { seconds: self.number("/seconds/fit"), rmse: self.number("/test_rmse") }
    }
}

pub(super) fn run(arguments: &str, threads: usize) -> Result<Report> {
    let mut command = Command::new(std::env::current_exe()?.with_file_name("matcomp"));
    command.current_dir(scratch("")?).args(arguments.split_whitespace());
    command.args(["--quiet", "--report", "report.json", "--threads", &threads.to_string()]);
    let (started, mut child, mut peak_gigabytes) =
        (Instant::now(), command.stderr(File::create(scratch("matcomp.log")?)?).spawn()?, f64::NAN);
    while child.try_wait()?.is_none() {
        peak_gigabytes = peak_gigabytes.max(peak_of(child.id()).unwrap_or(f64::NAN));
        std::thread::sleep(Duration::from_millis(20));
    }
    if !child.wait()?.success() {
        return Err(format!("matcomp {arguments}: {}", fs::read_to_string(scratch("matcomp.log")?)?).into());
    }
    let seconds = started.elapsed().as_secs_f64();
    Ok(Report { json: serde_json::from_slice(&fs::read(scratch("report.json")?)?)?, seconds, peak_gigabytes })
}

/// Fits `train.csv`, and scores `test.csv`.
pub(super) fn fit(options: &str, threads: usize) -> Result<Report> {
    run(&format!("fit train.csv --layout triplets --test test.csv -o model {options}"), threads)
}

fn peak_of(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kilobytes.parse::<f64>().ok()? * 1024e-9)
}
