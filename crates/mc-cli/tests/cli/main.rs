//! `matcomp` as a user runs it.

#[cfg(unix)]
mod clashes;
mod commands;
#[cfg(unix)]
mod earlier_files;
mod endings;
mod formats;
mod manual;
mod memory_limit;
mod models;
mod odd_input;
mod pictures;
#[cfg(unix)]
mod pipes;
mod reading;
mod released;
mod separate;
#[cfg(target_os = "linux")]
mod signals;
mod support;
mod warnings;
