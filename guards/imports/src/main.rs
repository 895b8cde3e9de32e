//! Prints the circles of imports in any crates: `cargo run -p import-circles -- crates/mc-io`.

use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if folders.is_empty() {
        eprintln!("error: give the folder of each crate to check");
        return ExitCode::from(2);
    }
    let mut code = ExitCode::SUCCESS;
    for folder in folders {
        match import_circles::find_circles(&folder) {
            Ok(circles) if circles.is_empty() => println!("{}: no circles", folder.display()),
            Ok(circles) => {
                for circle in circles {
                    println!("{}: {circle}", folder.display());
                }
                code = ExitCode::FAILURE;
            }
            Err(message) => {
                eprintln!("error: {message}");
                code = ExitCode::FAILURE;
            }
        }
    }
    code
}
