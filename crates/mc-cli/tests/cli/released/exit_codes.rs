//! The exit codes. That of Ctrl-C, 130, is checked by `odd_input::ctrl_c_leaves_an_earlier_output_whole`.

use super::desk_with_data;

#[test]
fn a_result_exits_with_0_though_it_has_a_warning() {
    let outcome = desk_with_data().ok("complete table.csv --solver soft-impute --max-iter 1 --quiet");
    assert!(outcome.err.starts_with("warning: "), "{outcome:?}");
}

#[test]
fn a_reader_that_has_had_enough_exits_with_0() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let desk = desk_with_data();
    let output = desk.command("complete table.csv").stdout(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(0), "{output:?}");
}

#[test]
fn bad_input_or_a_failure_exits_with_1() {
    let desk = desk_with_data();
    desk.put("empty.csv", "");
    for arguments in [
        "complete absent.csv",
        "complete empty.csv",
        "complete table.csv -o absent/out.csv",
        "fit empty.csv -o out.model",
        "predict table.csv test.csv",
        "recommend empty.csv",
        "inpaint table.csv -o out.png",
        "separate empty.csv --sparse out.csv",
        "inspect empty.csv",
    ] {
        desk.fails(arguments, 1, &["error: "]);
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let desk = desk_with_data();
    for arguments in [
        "no-such-command",
        "complete",
        "complete table.csv --no-such-flag",
        "complete table.csv --solver no-such-solver",
        "complete table.csv --header --no-header",
        "complete table.csv --threads 0",
        "completions no-such-shell",
        // The parser lets these through, and the command refuses them.
        "complete table.csv --min 2 --max 1",
        "complete table.csv --solver als --penalty mcp",
        "fit ratings.csv -o same --report same",
        "separate table.csv --sparse out.csv --sparse-lambda -1",
    ] {
        desk.fails(arguments, 2, &["error: "]);
    }
}
