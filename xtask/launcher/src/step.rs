//! One command of a task.

use std::io;
use std::process::Command;

/// Runs it, and is an error if it fails.
pub(crate) fn step(command: &mut Command) -> io::Result<()> {
    let status = command.status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("{command:?} failed: {status}"))) }
}
