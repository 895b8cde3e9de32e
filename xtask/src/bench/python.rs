//! The Python package beside the command, and Parquet beside text.

use super::growth::pose;
use crate::Result;
use crate::peers::{output, python, root, scratch};
use crate::suite::Args;
use mc_io::internal::Chart;
use std::process::Command;

pub(super) fn beside_the_command(args: &Args) -> Result<Option<Chart>> {
    let python = python()?;
    output(Command::new(&python).args(["-m", "pip", "install", "--quiet", "pyarrow", "polars", "duckdb"]).arg(root()))?;
    pose("train.csv", (100_000, 20_000), 10_000_000, args.seed)?;
    let mut script = Command::new(python);
    script.arg("-B").arg(root().join("xtask/peers/run_package.py")).current_dir(scratch("")?);
    script.arg(std::env::current_exe()?.with_file_name("matcomp")).arg("train.csv");
    print!("{}", output(script.arg(std::path::absolute(args.data()?.join("ml-1m/ratings.dat"))?))?);
    Ok(None)
}
