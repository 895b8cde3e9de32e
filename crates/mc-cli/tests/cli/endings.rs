//! An output's ending that names a format gets that format, or a refusal.

use crate::support::desk_with_inputs;

#[test]
fn an_ending_of_another_format_is_refused_and_nothing_is_written() {
    let desk = desk_with_inputs();
    let files = desk.file_count();
    for (arguments, advice) in [
        ("inpaint in.png --mask mask.png -o o.avif", ".png or .jpg"),
        ("inpaint in.png --mask mask.png -o o.csv", ".png or .jpg"),
        ("inpaint in.png --mask mask.png -o o.PDF", ".png or .jpg"),
        ("complete in.csv --plot o.png", ".svg"),
        ("complete in.csv --report o.xlsx", ".json"),
        ("complete in.csv --save o.xlsx", ".safetensors"),
        ("fit in.csv -o o.npy.gz", ".safetensors"),
        ("separate frames --low-rank o.mp4", "folder"),
    ] {
        desk.fails(arguments, 1, &[advice]);
        assert_eq!(desk.file_count(), files, "{arguments}");
    }
}

#[test]
fn only_gzip_compresses() {
    let desk = desk_with_inputs();
    for ending in ["zst", "bz2", "xz", "zip", "7z", "gzip", "bgz"] {
        for option in ["-o", "--stddev-out", "--save", "--report", "--plot"] {
            desk.fails(&format!("complete in.csv {option} o.{ending}"), 1, &[&format!("not as .{ending}")]);
        }
    }
    desk.ok("complete in.csv --report o.json.gz");
    assert!(desk.bytes("o.json.gz").starts_with(&[0x1f, 0x8b]));
}

#[test]
fn an_ending_that_promises_nothing_gets_the_usual_format() {
    let desk = desk_with_inputs();
    for ending in ["", ".txt", ".dat", ".v2"] {
        desk.ok(&format!("inpaint in.png --mask mask.png -o o{ending} --report r{ending} --plot p{ending}"));
        assert!(desk.bytes(&format!("o{ending}")).starts_with(b"\x89PNG"));
        assert!(desk.json(&format!("r{ending}"))["solver"].is_string());
        assert!(desk.text(&format!("p{ending}")).contains("<svg"));
    }
}

#[test]
fn a_rarer_ending_of_the_right_format_gets_it() {
    let desk = desk_with_inputs();
    desk.ok("inpaint in.png --mask mask.png -o o.jfif");
    assert!(desk.bytes("o.jfif").starts_with(&[0xff, 0xd8]));
    desk.ok("complete in.csv --plot p.html");
    assert!(desk.text("p.html").contains("<svg"));
    desk.ok("fit in.csv -o m.safetensors");
    assert!(desk.ok("inspect m.safetensors").out.contains("6 rows"));
}

#[test]
fn a_gzipped_model_or_picture_reads_as_a_plain_one() {
    let desk = desk_with_inputs();
    for command in ["fit in.csv", "inpaint in.png --mask mask.png"] {
        desk.ok(&format!("{command} -o o"));
        desk.ok(&format!("{command} -o o.gz"));
        assert_eq!(desk.ok("inspect o.gz").out, desk.ok("inspect o").out);
    }
    desk.ok("inpaint o.gz --mask mask.png -o again.png");
}
