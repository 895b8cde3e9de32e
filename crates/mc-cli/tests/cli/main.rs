//! `matcomp` as a user runs it.

mod among;
mod categories;
#[cfg(unix)]
mod clashes;
mod commands;
mod draws;
#[cfg(unix)]
mod earlier_files;
mod endings;
mod features;
mod formats;
mod lists;
mod manual;
mod memory_limit;
mod models;
mod new_people;
mod new_rows;
mod odd_input;
mod pictures;
#[cfg(unix)]
mod pipes;
mod plots;
mod rankers;
mod reading;
mod released;
mod rounding;
mod separate;
#[cfg(target_os = "linux")]
mod signals;
mod similar;
mod summary;
mod support;
mod warnings;
