//! No output overwrites an input or another output.

use crate::support::{Desk, SMALL_TABLE, desk_with_inputs};
use std::fs;
use std::os::unix::fs::symlink;

/// Checks that the command is refused, and that `file` and the desk are as they were.
fn assert_refused(desk: &Desk, arguments: &str, file: &str) {
    let before = (desk.bytes(file), desk.file_count());
    desk.fails(arguments, 2, &["would overwrite"]);
    assert_eq!((desk.bytes(file), desk.file_count()), before, "{arguments}");
}

#[test]
fn no_input_is_overwritten_under_any_name() {
    for (command, input) in [
        ("complete in.csv --stddev-out", "in.csv"),
        ("complete in.csv -o in.csv --report", "in.csv"),
        ("fit in.csv -o", "in.csv"),
        ("fit in.csv -o new --test other.csv --report", "other.csv"),
        ("predict model in.csv -o new --stddev-out", "in.csv"),
        ("predict model pairs.csv -o", "pairs.csv"),
        ("predict model pairs.csv -o", "model"),
        ("recommend model -o", "model"),
        ("inpaint in.png --mask mask.png -o new --report", "in.png"),
        ("inpaint in.png --mask mask.png -o", "mask.png"),
        ("separate in.csv --sparse", "in.csv"),
        ("separate frames --low-rank new --plot", "frames/3.png"),
    ] {
        let desk = desk_with_inputs();
        desk.put("other.csv", SMALL_TABLE);
        desk.put("pairs.csv", "1,a\n2,c\n");
        desk.ok("fit in.csv -o model");
        symlink(input, desk.path("soft")).unwrap();
        fs::hard_link(desk.path(input), desk.path("hard")).unwrap();
        for name in [input, &format!("./frames/../{input}"), "soft", "hard"] {
            assert_refused(&desk, &format!("{command} {name}"), input);
        }
    }
}

#[test]
fn two_outputs_that_do_not_exist_yet_may_not_be_one() {
    let desk = desk_with_inputs();
    symlink("new", desk.path("dangling")).unwrap();
    symlink(".", desk.path("here")).unwrap();
    for name in ["new", "frames/../new", "dangling", "here/new"] {
        assert_refused(&desk, &format!("complete in.csv -o new --save {name}"), "in.csv");
        assert_refused(&desk, &format!("separate frames --low-rank new --sparse {name}"), "in.csv");
    }
    assert_refused(&desk, "separate frames --low-rank new --report new/2.png", "in.csv");
    assert_refused(&desk, "complete in.csv --report -", "in.csv");
}

#[test]
fn frames_overwrite_neither_the_input_nor_each_other() {
    let desk = desk_with_inputs();
    assert_refused(&desk, "separate frames --sparse new/../frames", "frames/1.png");
    fs::create_dir(desk.path("linked")).unwrap();
    fs::hard_link(desk.path("frames/2.png"), desk.path("linked/2.png")).unwrap();
    assert_refused(&desk, "separate frames --sparse linked", "frames/2.png");
    image::open(desk.path("in.png")).unwrap().save(desk.path("frames/1.jpg")).unwrap();
    assert_refused(&desk, "separate frames --sparse new", "frames/1.png");
}

#[test]
fn a_redirection_is_a_name_too() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    for line in [
        "matcomp fit - -o in.csv <in.csv",
        "matcomp fit /dev/stdin -o in.csv <in.csv",
        "matcomp complete in.csv >>in.csv",
        "matcomp complete in.csv --report new >new",
    ] {
        assert_eq!(desk.shell(line).output().unwrap().status.code(), Some(2), "{line}");
        assert_eq!(desk.text("in.csv"), SMALL_TABLE, "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_regular_file_among_the_devices_is_protected() {
    // A container may have no shared memory to write to.
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let path = folder.path().join("in.csv").display().to_string();
    fs::write(&path, SMALL_TABLE).unwrap();
    assert_refused(&Desk::new(), &format!("fit {path} -o {path}"), &path);
}

#[test]
fn a_table_new_rows_and_a_picture_are_filled_in_place() {
    let desk = desk_with_inputs();
    let filled = desk.ok("complete in.csv --save model").out;
    desk.ok("complete in.csv -o ./in.csv");
    assert_eq!(desk.text("in.csv"), filled);

    desk.put("new.csv", "a,b,c\n7,,21\n");
    let filled = desk.ok("predict model new.csv").out;
    desk.ok("predict model new.csv -o new.csv");
    assert_eq!(desk.text("new.csv"), filled);

    desk.ok("inpaint in.png --mask mask.png -o out.png");
    desk.ok("inpaint in.png --mask mask.png -o in.png");
    assert_eq!(desk.bytes("in.png"), desk.bytes("out.png"));
}

#[test]
fn what_overwrites_nothing_may_be_given_twice() {
    let desk = Desk::with("in.csv", SMALL_TABLE);
    desk.ok("complete in.csv -o /dev/null --report /dev/null");
    desk.ok("fit in.csv --test in.csv -o model");
    assert!(desk.shell("matcomp complete in.csv -q --report /dev/stderr >log 2>&1").status().unwrap().success());
    let log = desk.text("log");
    assert!(log.contains("6,12,18\n{") && log.ends_with("}\n"), "{log}");
}
