//! A reader that leaves early ends one output, and no other.

use crate::support::{Desk, SMALL_TABLE, desk_with_inputs};
use std::io::Write;
use std::process::{Command, Stdio};

/// The command, with a standard output that nobody reads.
fn unread(desk: &Desk, arguments: &str) -> Command {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command(arguments);
    command.stdout(writer).stderr(Stdio::null());
    command
}

#[test]
fn the_other_outputs_are_as_if_all_had_been_read() {
    let desk = desk_with_inputs();
    desk.ok("fit in.csv -o model");
    // This much does not fit in a buffer, so the pipe is found closed in the middle of the table.
    desk.put("long.csv", SMALL_TABLE.to_owned() + &"7,,21\n".repeat(10_000));
    for arguments in [
        "complete in.csv --save other",
        "complete in.csv --stddev-out other",
        "complete in.csv -o other --report -",
        "fit in.csv -o - --plot other",
        "predict model long.csv --stddev-out other",
        "inpaint in.png --mask mask.png -o - --plot other",
        "separate in.csv --low-rank - --sparse other",
    ] {
        assert!(desk.command(arguments).output().unwrap().status.success(), "{arguments}");
        let expected = desk.bytes("other");
        desk.put("other", "earlier");
        assert_eq!(unread(&desk, arguments).status().unwrap().code(), Some(0), "{arguments}");
        assert_eq!(desk.bytes("other"), expected, "{arguments}");
    }
}

#[test]
fn frames_are_finished_when_the_report_is_not_read() {
    let desk = desk_with_inputs();
    assert!(unread(&desk, "separate frames --low-rank back --report -").status().unwrap().success());
    assert!(desk.path("back/6.png").is_file());
}

#[test]
fn a_command_with_one_output_succeeds() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.ok("fit in.csv -o model");
    for arguments in ["recommend model", "inspect model", "completions bash"] {
        assert_eq!(unread(&desk, arguments).status().unwrap().code(), Some(0), "{arguments}");
    }
}

#[test]
fn an_endless_query_ends_with_its_reader() {
    let desk = Desk::with("in.csv", "user,film,stars\na,x,1\nb,x,2\na,y,3\n");
    desk.ok("fit in.csv -o model");
    let mut child = unread(&desk, "predict model -").stdin(Stdio::piped()).spawn().unwrap();
    let mut query = child.stdin.take().unwrap();
    let lines = "b,y\n".repeat(1 << 14);
    let stopped_reading = (0..1000).any(|_| query.write_all(lines.as_bytes()).is_err());
    drop(query);
    assert_eq!((stopped_reading, child.wait().unwrap().code()), (true, Some(0)));
}
