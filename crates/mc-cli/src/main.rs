//! The command `matcomp`.

use std::process::ExitCode;

/// A fit makes and drops large blocks at every step. This allocator keeps their memory, and asks for huge pages.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    mc_cli::main(std::env::args_os()).into()
}
