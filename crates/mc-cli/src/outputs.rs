//! The files that a command writes, which must not be left half done.

use crate::failure::Result;
use mc_io::Output;
use mc_io::internal::Closed;
use mc_io::internal::endings::{Content, check_compression};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The exit code of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// The temporary files, until the outputs are in their places. Whoever holds the lock is not interrupted.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process at once, taking unfinished files with it. A command that has already succeeded is left to say so.
pub(crate) fn abandon() {
    if let Some(paths) = &*unfinished() {
        for path in paths {
            _ = std::fs::remove_file(path);
        }
        crate::console::line("\nInterrupted.");
        std::process::exit(INTERRUPTED);
    }
}

/// Starts an output. Commands do this first, so that a folder that is not there does not cost the wait for a fit.
pub(crate) fn create(path: &Path) -> Result<Output> {
    check_compression(&path.to_string_lossy())?;
    if path.exists() && !path.is_file() {
        // Opening a named pipe waits for its reader, and Ctrl-C must be able to end that wait.
        return Ok(Output::create(path)?);
    }
    let mut unfinished = unfinished();
    let output = Output::create(path)?;
    if let (Some(paths), Some(temporary)) = (&mut *unfinished, output.temporary_path()) {
        paths.push(temporary.to_owned());
    }
    Ok(output)
}

/// Starts an output that is not data, unless its name promises another format.
pub(crate) fn create_for(content: Content, path: &Path) -> Result<Output> {
    content.check_name(&path.to_string_lossy())?;
    create(path)
}

/// Writes an output's contents. Gives `None` if whoever read it has had enough, which ends this output and no other.
pub(crate) fn write<T>(output: &mut Output, put: impl FnOnce(&mut Output) -> mc_io::Result<T>) -> Result<Option<T>> {
    let written = put(output).and_then(|value| output.flush_stream().map(|()| value));
    unless_pipe_closed(written)
}

/// Ends the writing of these outputs, without putting any in its place.
pub(crate) fn close(outputs: impl IntoIterator<Item = Output>) -> Result<Vec<Closed>> {
    let mut written = Vec::new();
    for output in outputs {
        written.extend(unless_pipe_closed(output.close())?);
    }
    Ok(written)
}

/// Puts all of a command's outputs in their places, as the last thing that it does.
pub(crate) fn finish(written: Vec<Closed>) -> Result<()> {
    let mut unfinished = unfinished();
    Closed::finish_all(written)?;
    *unfinished = None;
    Ok(())
}

/// Writes a command's only output to standard output.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    let mut output = Output::create("-")?;
    write(&mut output, |output| output.put(bytes))?;
    finish(close([output])?)
}

fn unless_pipe_closed<T>(result: mc_io::Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.io_kind() == Some(std::io::ErrorKind::BrokenPipe) => Ok(None),
        Err(error) => Err(error.into()),
    }
}
