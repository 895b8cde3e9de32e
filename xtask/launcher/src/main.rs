//! What `cargo xtask` starts.
//!
//! The experiments must run optimised, and the tests must not wait for a release build. So this small program runs
//! `test` itself, and hands every other task to the release build of `xtask`.

mod python;
mod step;
mod test_task;

use std::ffi::OsString;
use std::io;
use std::process::{Command, ExitCode};

const HELP: &str = include_str!("help.txt");
const BAD_USAGE: u8 = 2;

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(|argument| argument.to_str().unwrap_or_default()).collect();
    let outcome = match words[..] {
        ["test"] => test_task::run(cargo),
        ["-h" | "--help" | "help"] | ["test", "-h" | "--help"] | ["help", "test"] => {
            print!("{HELP}");
            Ok(ExitCode::SUCCESS)
        }
        [] => {
            eprint!("{HELP}");
            Ok(ExitCode::from(BAD_USAGE))
        }
        ["test", ..] => {
            eprintln!("error: `cargo xtask test` takes no arguments; to pick tests, use `cargo test`");
            Ok(ExitCode::from(BAD_USAGE))
        }
        _ => hand_over(cargo().args(["run", "--release", "--bin", "xtask", "--"]).args(&arguments)),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

/// The Cargo that started this program, and so the same toolchain.
fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Becomes `command`, which then gets the signals and gives the exit code.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
