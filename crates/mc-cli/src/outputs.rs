//! The files that a command writes, which must not be left half done.

use crate::failure::{Failure, Result};
use mc_io::Output;
use mc_io::internal::endings::{Content, check_compression};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The exit code of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Makes Ctrl-C end the process at once, taking unfinished files with it.
pub(crate) fn clean_up_on_interrupt() {
    // Without the handler Ctrl-C still ends the process, and earlier outputs are still whole.
    _ = ctrlc::set_handler(|| {
        let paths = TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner);
        paths.iter().for_each(|path| _ = std::fs::remove_file(path));
        crate::console::line("\nInterrupted.");
        std::process::exit(INTERRUPTED);
    });
}

/// Starts an output. Commands do this first, so that a folder that is not there does not cost the wait for a fit.
pub(crate) fn create(path: &Path) -> Result<Output> {
    check_compression(&path.to_string_lossy())?;
    let mut paths = TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner);
    let output = Output::create(path)?;
    paths.extend(output.temporary_path().map(Path::to_owned));
    Ok(output)
}

/// Starts an output that is not data, unless its name promises another format.
pub(crate) fn create_for(content: Content, path: &Path) -> Result<Output> {
    content.check_name(&path.to_string_lossy())?;
    create(path)
}

/// Starts each of the outputs that was asked for.
pub(crate) fn create_all<const N: usize>(paths: [Option<&PathBuf>; N]) -> Result<[Option<Output>; N]> {
    check_distinct(paths.into_iter().flatten())?;
    let mut outputs = [const { None }; N];
    for (output, path) in outputs.iter_mut().zip(paths) {
        *output = path.map(|path| create(path)).transpose()?;
    }
    Ok(outputs)
}

/// Checks that no two of these are one file, of which one would overwrite the other.
pub(crate) fn check_distinct<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let mut seen = Vec::new();
    for path in paths.into_iter().filter(|path| !path.starts_with("/dev")) {
        let full = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.clone());
        if seen.contains(&full) {
            return Err(Failure::Usage(format!(
                "{} is given for two things, and one would overwrite the other",
                path.display()
            )));
        }
        seen.push(full);
    }
    Ok(())
}

/// The input's path, unless it is standard input, which no output can overwrite.
pub(crate) fn on_disk(input: &PathBuf) -> Option<&PathBuf> {
    Some(input).filter(|input| input.as_os_str() != "-")
}
