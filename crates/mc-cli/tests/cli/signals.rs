//! A signal ends a command cleanly, unless it was to be ignored.

use crate::support::{Desk, SMALL_TABLE};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::io::Write;
use std::process::{Child, Stdio};

/// Starts a line of the shell, and waits until it has begun an output.
fn start(desk: &Desk, line: &str) -> Child {
    let files = desk.file_count();
    let mut child = desk.shell(line).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while desk.file_count() == files {
        assert_eq!(child.try_wait().unwrap(), None, "{line}");
        std::thread::yield_now();
    }
    child
}

fn send(signal: Signal, child: &Child) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for signal in [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM] {
        let desk = Desk::new();
        let mut child = start(&desk, &format!("trap '' {}; exec matcomp fit - -o model", signal as i32));
        send(signal, &child);
        child.stdin.take().unwrap().write_all(SMALL_TABLE.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{signal}");
        assert!(desk.ok("inspect model").out.contains("6 rows"));
    }
}

#[test]
fn another_signal_still_cleans_up() {
    let desk = Desk::with("model", "earlier");
    let mut child = start(&desk, "trap '' HUP INT; exec matcomp fit - -o model");
    let _open = child.stdin.take();
    send(Signal::SIGTERM, &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((desk.text("model"), desk.file_count()), ("earlier".to_owned(), 1));
}

#[test]
fn a_signal_ends_the_wait_for_a_named_pipes_reader() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    assert!(desk.shell("mkfifo pipe").status().unwrap().success());
    let mut child = start(&desk, "exec matcomp complete in.csv -o pipe --report report");
    send(Signal::SIGTERM, &child);
    assert_eq!((child.wait().unwrap().code(), desk.file_count()), (Some(130), 2));
}

#[test]
fn a_limit_on_the_size_of_files_is_an_ordinary_error() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let output = desk.shell("ulimit -f 1; exec matcomp complete in.csv -o out.xlsx").output().unwrap();
    assert_eq!((output.status.code(), desk.file_count()), (Some(1), 1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("out.xlsx"));
}
