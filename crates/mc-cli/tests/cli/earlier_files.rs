//! What becomes of whatever is already at an output's path.

use crate::support::{Desk, SMALL_TABLE};
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

fn desk_and_result() -> (Desk, String) {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let filled = desk.ok("complete in.csv").out;
    (desk, filled)
}

#[test]
fn hard_links_stay_joined_whether_the_file_grows_or_shrinks() {
    for earlier in ["short".to_owned(), "long".repeat(1000)] {
        let (desk, filled) = desk_and_result();
        desk.put("out.csv", earlier);
        fs::hard_link(desk.path("out.csv"), desk.path("link.csv")).unwrap();
        desk.ok("complete in.csv -o out.csv");
        assert_eq!([desk.text("out.csv"), desk.text("link.csv")], [&*filled; 2]);
        assert_eq!((fs::metadata(desk.path("out.csv")).unwrap().nlink(), desk.file_count()), (2, 3));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_linked_file_stays_whole_if_the_command_fails() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.put("out.csv", "earlier");
    fs::hard_link(desk.path("out.csv"), desk.path("link.csv")).unwrap();
    desk.fails("complete in.csv -o out.csv --report /dev/full", 1, &["space"]);
    assert_eq!((desk.text("link.csv"), desk.file_count()), ("earlier".to_owned(), 3));
}

#[test]
fn the_owner_the_group_and_the_permissions_are_kept() {
    let (desk, filled) = desk_and_result();
    let path = desk.path("out.csv");
    desk.put("out.csv", "earlier");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root may give a file away. For anyone else it stays their own.
    _ = chown(&path, Some(1234), Some(4321));
    let access = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = access();
    desk.ok("complete in.csv -o out.csv");
    assert_eq!((access(), desk.text("out.csv")), (before, filled));
}

#[test]
fn dangling_links_are_written_through() {
    let (desk, filled) = desk_and_result();
    fs::create_dir(desk.path("folder")).unwrap();
    symlink("folder/link", desk.path("out.csv")).unwrap();
    symlink("real.csv", desk.path("folder/link")).unwrap();
    desk.ok("complete in.csv -o out.csv");
    assert!(desk.path("out.csv").is_symlink() && desk.path("folder/link").is_symlink());
    assert_eq!(desk.text("folder/real.csv"), filled);
}

#[test]
fn a_loop_of_links_is_an_error() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    symlink("out.csv", desk.path("out.csv")).unwrap();
    desk.fails("complete in.csv -o out.csv", 1, &["out.csv", "symbolic links"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_behind_a_descriptor_keeps_its_lines() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    symlink("/dev/stderr", desk.path("link")).unwrap();
    for report in ["/dev/stderr 2", "/dev/stdout 1", "/dev/fd/2 2", "/dev/fd/7 7", "/proc/self/fd/7 7", "link 2"] {
        desk.put("run.log", "earlier\n");
        let line = format!("matcomp complete in.csv -o out.csv --report {report}>>run.log");
        assert!(desk.shell(&line).output().unwrap().status.success(), "{line}");
        let log = desk.text("run.log");
        assert!(log.starts_with("earlier\n") && log.contains("\"solver\""), "{line}: {log}");
    }
}

#[test]
fn later_lines_of_a_log_follow_the_report() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    let line = "{ matcomp complete in.csv -o out.csv --report /dev/stderr; echo later >&2; } 2>run.log";
    assert!(desk.shell(line).status().unwrap().success());
    let log = desk.text("run.log");
    assert!(log.starts_with("Read in.csv") && log.ends_with("}\nlater\n"), "{log}");
}

#[test]
#[cfg(target_os = "linux")]
fn extended_attributes_are_kept() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    let (desk, filled) = desk_and_result();
    let path = desk.path("out.csv");
    desk.put("out.csv", "earlier");
    // Some file systems have none, and then there is none afterwards either.
    _ = setxattr(&path, "user.origin", b"survey", XattrFlags::empty());
    let attribute = || {
        let mut value = [0; 16];
        getxattr(&path, "user.origin", &mut value[..]).map(|length| value[..length].to_vec())
    };
    let before = attribute();
    desk.ok("complete in.csv -o out.csv");
    assert_eq!((attribute(), desk.text("out.csv")), (before, filled));
}
