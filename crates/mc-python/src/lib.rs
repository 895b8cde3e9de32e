//! `matcomp._native`: conversions in and out of Python, and nothing else.
//!
//! The Python sources beside this crate turn frames and arrays into [`data::Data`], and the results back. `mc-io` does
//! the work, as it does for the command. `_native.pyi` has the types of all that is here.

mod call;
mod data;
mod model;
mod options;
mod pictures;
mod tables;

use pyo3::prelude::*;
use std::ffi::OsString;

#[cfg(all(feature = "mimalloc", target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the command, and gives its exit code.
#[pyfunction]
fn command(arguments: Vec<OsString>) -> u8 {
    mc_cli::main(arguments)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::data::Data;
    #[pymodule_export]
    use super::model::{Model, fit};
    #[pymodule_export]
    use super::pictures::inpaint;
    #[pymodule_export]
    use super::tables::{complete, separate};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
