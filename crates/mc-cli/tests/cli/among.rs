//! `--among`: keeping lists to some columns.

use crate::support::{Desk, assert_says, column, desk_with_ranker};

/// The columns that a stranger is offered, in the order of their ids, and what was said.
fn offered(desk: &Desk, ids: &str) -> (Vec<String>, String) {
    desk.put("ids", ids);
    let outcome = desk.ok("recommend model --row nobody --among ids");
    let mut columns: Vec<String> = outcome.out.lines().skip(1).map(str::to_owned).collect();
    for line in &mut columns {
        *line = line["nobody,".len()..line.rfind(',').unwrap()].trim_matches('"').to_owned();
    }
    columns.sort();
    (columns, outcome.err)
}

fn ranker_of(items: [&str; 3]) -> Desk {
    let lines = (0..6).map(|user| format!("u{user}\t{}\n", items[user % 3]));
    let desk = Desk::with("in.tsv", "user\tfilm\n".to_owned() + &lines.collect::<String>());
    desk.ok("fit in.tsv -o model");
    desk
}

#[test]
fn ids_are_read_from_a_list_or_a_table_with_or_without_a_header() {
    let desk = desk_with_ranker();
    let forms = [
        "saw1\ntea2\n",
        "item\nsaw1\ntea2\nsaw1\n",
        "saw1,4\ntea2,9\n",
        "sku;stock\nsaw1;4\ntea2;9\n",
        "shelf,item\ntop,saw1\nlow,tea2\n",
        "In stock\n\nitem,price\nsaw1,4\ntea2,9\n",
    ];
    for text in forms {
        let (columns, said) = offered(&desk, text);
        assert_eq!(columns, ["saw1", "tea2"], "{text}");
        assert!(!said.contains("ids:"), "{text}: {said}");
    }
}

#[test]
fn an_id_on_its_own_line_may_hold_spaces_and_commas() {
    let desk = ranker_of(["Up", "Up in the Air", "Matrix, The"]);
    assert_eq!(offered(&desk, "Up in the Air\n").0, ["Up in the Air"]);
    assert_eq!(offered(&desk, "Matrix, The\nUp\n").0, ["Matrix, The", "Up"]);
}

#[test]
fn an_index_is_not_taken_for_ids() {
    let desk = ranker_of(["0", "1", "2"]);
    for text in [",film\n0,2\n", ",0\n0,2\n", "\"x\"\n\"1\",2\n", "rank,movie_id\n1,2\n"] {
        assert_eq!(offered(&desk, text).0, ["2"], "{text}");
    }
}

#[test]
fn unknown_ids_get_one_warning() {
    let (columns, said) = offered(&desk_with_ranker(), "jam\nsaw1\nfig\njam\n");
    assert_eq!(columns, ["saw1"]);
    assert_says(&said, &["skipped: 2 (\"jam\", \"fig\")"]);
}

#[test]
fn a_file_with_no_known_id_is_refused() {
    let desk = desk_with_ranker();
    desk.put("ids", "jam\nfig\n");
    desk.fails("recommend model --among ids", 1, &["ids", "none of the model's columns", "\"jam\""]);
}

#[test]
fn new_people_and_similar_columns_keep_to_them_too() {
    let desk = desk_with_ranker();
    desk.put("ids", "saw1\ntea2\n");
    desk.put("new.csv", "zoe,tea2\n");
    assert_eq!(column(&desk.ok("recommend model --new new.csv --among ids").out, 1), ["saw1"]);
    assert_eq!(column(&desk.ok("similar model --column tea1 --among ids --top 1").out, 1), ["tea2"]);
}
