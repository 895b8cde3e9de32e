//! Telling entries from a table, and which fields make an entry.

use crate::support::*;
use mc_io::{LabelledModel, Layout, Model, Query, ReadOptions, Source};

/// Twelve lines under a header, of a serial number, a user, a place and some stars.
fn reviews(header: &str, line: impl Fn(usize, usize, usize, usize) -> String) -> String {
    let lines = (0..12).map(|at| line(at + 100, at / 6, at % 6 + 10, at % 2 + 4) + "\n");
    header.to_owned() + &lines.collect::<String>()
}

fn four_fields(header: &str) -> String {
    reviews(header, |serial, user, place, stars| format!("{serial},{user},{place},{stars}"))
}

fn expected() -> String {
    cells(&read(reviews("user,item,rating\n", |_, user, place, stars| format!("{user},{place},{stars}"))))
}

#[test]
fn a_grid_of_users_and_films_is_a_table() {
    let grid = String::from_utf8(fixture("wide-ratings-table.csv")).unwrap();
    let body = grid.split_once('\n').unwrap().1;
    for header in [
        "user,movie1,movie2,movie3,movie4,movie5,movie6",
        "customer,Product A,Product B,Product C,Product D,Product E,Product F",
        "person,film,music,sport,art,food,travel",
    ] {
        let data = read(format!("{header}\n{body}"));
        assert_eq!((data.layout(), shape(&data)), (Layout::Table, (14, 6)), "{header}");
    }
}

#[test]
fn the_id_of_the_line_itself_is_passed_over() {
    assert_eq!(shape(&read(fixture("review-id-first.csv"))), (8, 5));
    for header in
        ["review_id,user_id,business_id,stars\n", "rating_id,guestId,venueId,rating\n", "id,customer,shop_id,spent\n"]
    {
        let data = read(four_fields(header));
        assert_eq!(cells(&data), expected(), "{header}");
        assert_quiet(&data);
    }
}

#[test]
fn the_summary_names_the_three_headings() {
    let said = read(fixture("review-id-first.csv")).description();
    assert!(said.contains(r#"rows from "user_id", columns from "business_id" and values from "stars""#), "{said}");
}

#[test]
fn users_in_the_columns_stay_there_with_a_warning() {
    let data = read(fixture("books-before-users.csv"));
    assert_eq!(shape(&data), (5, 8));
    assert_warns(&data, &["--fields user_id,book_id,rating"]);
}

#[test]
fn fields_are_named_by_heading_or_position_and_end_the_doubt() {
    let entries = ReadOptions::new().with_layout(Layout::Triplets);
    assert_warns(&read_with(four_fields(""), &entries).unwrap(), &["--fields"]);
    assert_warns(&read_with(four_fields("n,a,b,c\n"), &entries).unwrap(), &["--fields"]);
    for (header, fields) in [("", &["2", "3", "4"][..]), ("n,a,b,c\n", &["A", "3", "c"]), ("id,a,b,c\n", &["a", "b"])] {
        let data = read_with(four_fields(header), &ReadOptions::new().with_fields(fields.iter().copied())).unwrap();
        assert_eq!(cells(&data), expected(), "{fields:?}");
        assert_quiet(&data);
    }
}

#[test]
fn wrong_fields_are_refused() {
    for (fields, part) in
        [(&["a", "z"][..], "\"z\" names no column"), (&["a", "2"], "different"), (&["a"], "two or three")]
    {
        let options = ReadOptions::new().with_fields(fields.iter().copied());
        assert!(refusal(four_fields("n,a,b,c\n"), &options).contains(part), "{fields:?}");
    }
    assert!(refusal(four_fields(""), &as_table().with_fields(["1", "2"])).contains("--layout table"));
    assert!(refusal(fixture("plain.npy"), &ReadOptions::new().with_fields(["1", "2"])).contains("--fields"));
}

#[test]
fn three_columns_of_whole_numbers_may_be_a_table() {
    assert_warns(&read("170,65,30\n182,80,41\n165,55,22\n158,60,35\n"), &["--layout table"]);
}

#[test]
fn a_size_line_without_its_banner_is_asked_about() {
    let text = String::from_utf8(fixture("space-before-banner.mtx")).unwrap();
    assert_warns(&read(text.split_once('\n').unwrap().1), &["--skip-lines 1"]);
}

const PRIZE: &str =
    "1:\n1488844,3,2005-09-06\n822109,5,2005-05-13\n17770:\r\n822109,4,2005-10-19\r\n\n6,1,2004-01-02\n";

#[test]
fn the_netflix_prize_has_users_for_rows() {
    let data = read(PRIZE);
    assert_eq!(cells(&data), "6/17770=1 822109/1=5 822109/17770=4 1488844/1=3");
    assert_quiet(&data);
    assert_eq!(read_with(format!("{PRIZE}7,x,2004-01-02\n"), &ReadOptions::new()).unwrap_err().line(), Some(8));
    assert_eq!(shape(&table("2020:\n1,2,3\n4,5,6\n")), (2, 3));
}

#[test]
fn a_long_prize_file_is_read_whole() {
    let movie = |movie: usize| {
        format!("{movie}:\n") + &(0..5000).map(|user| format!("{user},{movie},2005-01-01\n")).collect::<String>()
    };
    let data = read((1..=4).map(movie).collect::<String>());
    assert_eq!((shape(&data), data.entries().map(|entry| entry.2).sum::<f64>()), ((5000, 4), 50_000.0));
}

#[test]
fn a_query_takes_fields_and_the_prizes_layouts() {
    let data = read(PRIZE);
    let model = LabelledModel::of(Model::fit(&data.observed().unwrap()).unwrap(), &data).unwrap();
    for (text, options) in [
        ("1:\n6\n17770:\n822109\n", ReadOptions::new()),
        ("1:\n6,2005-12-19\n17770:\n822109,2005-11-29\n", ReadOptions::new()),
        ("x,1,6\ny,17770,822109\n", ReadOptions::new().with_fields(["3", "2"])),
        ("what,who\n1,6\n17770,822109\n", ReadOptions::new().with_fields(["who", "what"])),
    ] {
        let Query::Pairs(pairs) = Query::read(Source::from_bytes("in", text), &options, &model).unwrap() else {
            panic!("{text} holds pairs");
        };
        let mut found = Vec::new();
        let note = |row: &str, column: &str| {
            found.push(format!("{row}/{column}"));
            Ok(())
        };
        pairs.for_each(note).unwrap();
        assert_eq!(found, ["6/1", "822109/17770"], "{text}");
    }
}

#[test]
fn a_plain_rating_beats_figures_about_ratings_and_a_row_id_is_no_row() {
    for header in ["user,item,avg_rating,rating\n", "user,item,rating_count,stars\n", "user,item,order_value,rating\n"]
    {
        let data = read(reviews(header, |serial, user, place, stars| format!("{user},{place},{serial},{stars}")));
        assert_eq!(cells(&data), expected(), "{header}");
    }
    assert_eq!(cells(&read(four_fields("row_id,user_id,item_id,rating\n"))), expected());
}

#[test]
fn a_table_of_distinct_pairs_after_an_id_is_asked_about() {
    let lines: String = (0..30).map(|at| format!("{at},{},{},{}\n", at / 6, at % 6, at % 4)).collect();
    assert_warns(&read(format!("review_id,student,course,grade\n{lines}")), &["--fields student,course,grade"]);
}

#[test]
fn a_test_files_ids_are_found_by_the_training_files_headings() {
    let test = Source::from_bytes("test", "user_id,book_id,rating\n7,1,4\n");
    assert_eq!(cells(&read(fixture("books-before-users.csv")).read_alike(test, &ReadOptions::new()).unwrap()), "1/7=4");
}
