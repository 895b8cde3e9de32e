//! `recommend --new`: lists for people that the model has not seen.

use crate::support::{Desk, assert_says, column, desk_with_ranker, ratings};

const TWO_PEOPLE: &str = "zoe,tea1\nzoe,tea2\nzoe,tea3\nyan,saw1\nyan,saw2\nyan,saw3\n";

fn desk_with_ratings(options: &str) -> Desk {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok(&format!("fit in.csv -o model {options}"));
    desk
}

#[test]
fn each_gets_more_of_their_own_kind_and_none_that_they_have() {
    let desk = desk_with_ranker();
    desk.put("new.csv", TWO_PEOPLE);
    let outcome = desk.ok("recommend model --new new.csv --top 4");
    assert!(!outcome.err.contains("warning"), "{}", outcome.err);
    assert_eq!(column(&outcome.out, 0), [["yan"; 4], ["zoe"; 4]].concat());
    for (person, item) in column(&outcome.out, 0).into_iter().zip(column(&outcome.out, 1)) {
        assert!(item == "bag" || item.starts_with(if person == "zoe" { "tea" } else { "saw" }), "{}", outcome.out);
        assert!(!TWO_PEOPLE.contains(&format!("{person},{item}\n")));
    }
}

#[test]
fn one_click_gives_one_list_in_any_form() {
    let desk = desk_with_ranker();
    let forms =
        ["zoe,tea1", "user,item\nzoe,tea1\n", "item,user\ntea1,zoe\n", "zoe,tea1,view\n", "user,tea1,tea2\nzoe,1,\n"];
    let lists = forms.map(|text| {
        desk.put("new.csv", text);
        desk.ok("recommend model --new new.csv --top 2").out
    });
    assert_eq!(column(&lists[0], 0), ["zoe"; 2]);
    assert!(lists.iter().all(|list| *list == lists[0]), "{lists:?}");
}

#[test]
fn unknown_columns_are_skipped_and_a_person_with_no_other_gets_the_most_popular() {
    let desk = desk_with_ranker();
    desk.put("new.csv", "zoe,jam\nzoe,tea1\nyan,jam\n");
    let outcome = desk.ok("recommend model --new new.csv --top 1");
    assert_says(&outcome.err, &["skipped: 1 (\"jam\")", "most popular columns: 1 (\"yan\")"]);
    assert_says(&outcome.out, &["\nyan,bag,", "\nzoe,"]);
}

#[test]
fn a_known_id_is_listed_from_the_files_entries_alone() {
    let desk = desk_with_ranker();
    desk.put("known.csv", "u2,saw1\n");
    desk.put("new.csv", "zoe,saw1\n");
    let known = desk.ok("recommend model --new known.csv");
    assert_says(&known.err, &["warning", "the model knows", "\"u2\""]);
    assert_eq!(known.out.replace("u2,", "zoe,"), desk.ok("recommend model --new new.csv").out);
}

#[test]
fn row_picks_among_them() {
    let desk = desk_with_ranker();
    desk.put("new.csv", TWO_PEOPLE);
    assert_eq!(column(&desk.ok("recommend model --new new.csv --row zoe --top 2").out, 0), ["zoe"; 2]);
    desk.fails("recommend model --new new.csv --row u1", 1, &["new.csv", "\"u1\""]);
}

#[test]
fn a_ranker_of_ratings_takes_a_click_for_liking() {
    let desk = desk_with_ratings("--for lists");
    let list = |text: &str| {
        desk.put("new.csv", text);
        desk.ok("recommend model --new new.csv").out
    };
    let liked = mc_io::LabelledModel::open(desk.path("model")).unwrap().model().liked_value();
    assert_eq!(list("zoe,f1\nzoe,f2\n"), list(&format!("zoe,f1,{liked}\nzoe,f2,{liked}\n")));
    assert_ne!(list("zoe,f1\nzoe,f2\n"), list("zoe,f1,1\nzoe,f2,1\n"));
}

#[test]
fn a_grid_whose_ids_are_all_numbers_is_read_as_one() {
    let desk = Desk::with("in.csv", ratings()[0].replace("\nu", "\n").replace(",f", ",").replace(",ilm", ",film"));
    desk.ok("fit in.csv --for lists -o model");
    desk.put("grid.csv", "user,50,1,3\n900,5,,4\n");
    desk.put("entries.csv", "900,50,5\n900,3,4\n");
    assert_eq!(desk.ok("recommend model --new grid.csv").out, desk.ok("recommend model --new entries.csv").out);
}

#[test]
fn a_model_of_values_lists_for_values_and_refuses_clicks() {
    let desk = desk_with_ratings("--for values");
    desk.put("new.csv", "zoe,f1,5\nzoe,f2,1\n");
    let list = desk.ok("recommend model --new new.csv --top 100").out;
    assert!(list.starts_with("row,column,prediction\n") && list.lines().count() == 1 + 58, "{list}");
    desk.put("new.csv", "zoe,f1\n");
    desk.fails("recommend model --new new.csv", 1, &["new.csv", "clicks", "--for lists"]);
}

#[test]
fn the_options_for_reading_apply_to_their_file() {
    let desk = desk_with_ranker();
    desk.put("new.csv", "tea1,zoe\n");
    assert_eq!(column(&desk.ok("recommend model --new new.csv --fields 2,1 --top 1").out, 0), ["zoe"]);
}
