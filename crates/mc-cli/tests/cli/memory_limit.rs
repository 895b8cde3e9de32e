//! Work that passes a limit set on the process is refused before it starts.

#![cfg(target_os = "linux")]

use crate::support::Desk;
use std::process::Command;

#[test]
fn a_dense_output_over_the_data_limit_is_refused_and_leaves_nothing() {
    let matrix = "%%MatrixMarket matrix coordinate real general\n12000 12000 3\n1 1 1\n1 2 2\n2 1 3\n";
    let desk = Desk::with("huge.mtx", matrix);
    // Each thread's stack counts towards the limit.
    let script = r#"ulimit -d 400000 && exec "$0" complete huge.mtx -o o.mtx --threads 1"#;
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_matcomp")]).current_dir(desk.path("")).output().unwrap();

    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{said}");
    assert!(said.contains("needs 1.2 GB") && said.contains("has 0.4 GB"), "{said}");
    assert_eq!(desk.file_count(), 1);
}
