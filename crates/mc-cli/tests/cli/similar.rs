//! `similar`: the columns that are most like a column.

use crate::support::{Desk, column, desk_with_ranker, ratings};

#[test]
fn a_column_is_most_like_others_of_its_kind() {
    let lists = desk_with_ranker().ok("similar model --column tea3 --column saw3 --top 3").out;
    assert!(lists.starts_with("column,similar,score\n"), "{lists}");
    assert_eq!(column(&lists, 0), [["tea3"; 3], ["saw3"; 3]].concat());
    for (item, similar) in column(&lists, 0).into_iter().zip(column(&lists, 1)) {
        assert!(item != similar && (item[..3] == similar[..3] || similar == "bag"), "{lists}");
    }
}

#[test]
fn without_a_column_each_gets_a_list_from_any_model() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv -o model");
    assert_eq!(desk.ok("similar model --top 2").out.lines().count(), 1 + 60 * 2);
}

#[test]
fn an_unknown_column_is_named_and_nothing_is_written() {
    let desk = desk_with_ranker();
    desk.fails("similar model --column tea3 --column jam -o out.csv", 1, &["\"jam\""]);
    assert!(!desk.path("out.csv").exists());
}
