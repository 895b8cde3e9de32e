//! Lines with a row and a column and no value, and other data that is read for lists.

use crate::support::{as_table, assert_quiet, assert_warns, cells, fixture, read, read_with, refusal, shape};
use mc_io::{Dataset, Duplicates, Layout, ReadOptions, Source};

const CLICKS: &str = "1/7=1 1/8=1 2/7=1";
const NAMED_CLICKS: &str = "ann/it=1 ann/up=1 bob/up=1";

fn for_lists_with(text: impl Into<Vec<u8>>, options: &ReadOptions) -> mc_io::Result<Dataset> {
    Dataset::read_for_lists(Source::from_bytes("in", text), options)
}

fn for_lists(text: impl Into<Vec<u8>>) -> Dataset {
    for_lists_with(text, &ReadOptions::new()).unwrap()
}

/// The three `CLICKS` under a header, each as `line` with `R` for its row and `C` for its column.
fn log(header: &str, line: &str) -> String {
    let lines = [("1", "7"), ("1", "8"), ("2", "7")].map(|(row, column)| line.replace('R', row).replace('C', column));
    format!("{header}{}\n", lines.join("\n"))
}

#[test]
fn for_lists_two_columns_are_clicks_whatever_they_hold() {
    for header in ["", "height,weight\n", "user,item\n"] {
        let data = for_lists(log(header, "R,C"));
        assert!(data.holds_clicks(), "{header}");
        assert_eq!(cells(&data), CLICKS);
        assert_quiet(&data);
    }
}

#[test]
fn a_third_field_of_times_text_or_ids_is_no_value() {
    let thirds = [
        ("", "1714550400"),
        ("", "1714550400123"),
        ("", "20240501"),
        ("", "2024-05-01 09:30:00"),
        ("", "view"),
        ("a,b,time\n", "12"),
        ("user,item,session_id\n", "12"),
    ];
    for (header, third) in thirds {
        let data = for_lists(log(header, &format!("R,C,{third}")));
        assert_eq!(cells(&data), CLICKS, "{header}{third}");
        assert!(data.description().contains("no values from"), "{}", data.description());
    }
}

#[test]
fn counts_durations_and_ratings_are_values() {
    let logs = [
        ("", "R,C,4"),
        ("", "R,C,4,1714550400"),
        ("user,item,watch_time\n", "R,C,4"),
        ("user,item,timestamp,rating\n", "R,C,1714550400,4"),
        ("time,visitor,page,seconds\n", "1714550400,R,C,4"),
    ];
    for (header, line) in logs {
        let data = for_lists(log(header, line));
        assert_eq!(cells(&data), CLICKS.replace("=1", "=4"), "{header}{line}");
        assert_quiet(&data);
    }
}

#[test]
fn the_ids_of_a_wide_log_are_found_by_their_headings() {
    let data = for_lists(log("timestamp,visitorid,event,itemid,transactionid\n", "1714550400,R,view,C,"));
    assert_eq!(cells(&data), CLICKS);
}

#[test]
fn two_named_fields_are_clicks_even_beside_a_rating() {
    let options = ReadOptions::new().with_fields(["user", "item"]);
    assert_eq!(cells(&for_lists_with(log("item,user,rating\n", "C,R,5"), &options).unwrap()), CLICKS);
}

#[test]
fn numbers_that_are_passed_over_get_a_warning() {
    assert_warns(&for_lists(log("user,item,event,quantity\n", "R,C,view,9")), &["--fields user,item,quantity"]);
}

#[test]
fn an_event_that_is_a_refusal_gets_a_warning() {
    assert_warns(&for_lists(log("user,item,liked\n", "R,C,false")), &["\"false\"", "count as clicks"]);
}

#[test]
fn a_repeated_click_counts_once() {
    let data = read("user,item\n1,7\n1,8\n1,7\n2,7\n1,7\n");
    assert_eq!(cells(&data), CLICKS);
    assert!(data.description().contains("3 clicks") && data.description().contains("2 repeats"));
}

#[test]
fn of_repeated_values_the_last_counts_unless_the_options_say_otherwise() {
    let text = "a,b,c\n1,7,2\n1,7,3\n1,7,7\n";
    let with = |duplicates| for_lists_with(text, &ReadOptions::new().with_duplicates(duplicates));
    assert_eq!(cells(&for_lists(text)), "1/7=7");
    assert_eq!(cells(&with(Duplicates::Mean).unwrap()), "1/7=4");
    assert!(with(Duplicates::Error).unwrap_err().to_string().contains("already given on line 2"));
}

#[test]
fn grids_and_matrices_are_read_for_lists_as_they_are_for_values() {
    let grid = "user,up,it,jaws\nann,5,,1\nbob,,2,\ncy,4,4,\n".as_bytes().to_vec();
    let narrow_grid = ",up,it\nann,5,\nbob,,2\ncy,4,4\n".as_bytes().to_vec();
    let pattern = b"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n2 2\n".to_vec();
    for bytes in [grid, narrow_grid, pattern, fixture("plain.npy"), fixture("wide-ratings-table.csv")] {
        let data = for_lists(bytes.clone());
        assert_eq!((data.layout(), cells(&data)), (Layout::Table, cells(&read(bytes))));
    }
}

#[test]
fn a_first_click_of_words_is_not_taken_for_a_header() {
    assert_eq!(cells(&read("ann,up\nann,it\nbob,up\n")), NAMED_CLICKS);
    assert_eq!(cells(&for_lists("ann,up,view\nann,it,buy\nbob,up,view\n")), NAMED_CLICKS);
    assert_eq!(shape(&read("u1,i1\nu2,i2\nu2,i3\n")), (2, 3));
}

#[test]
fn a_first_line_that_may_be_either_gets_a_warning() {
    let data = read("who,what\nann,up\nann,it\nbob,up\n");
    assert_eq!(cells(&data), NAMED_CLICKS);
    assert_warns(&data, &["line 1", "--no-header"]);
}

#[test]
fn the_index_and_the_headings_that_pandas_and_r_add_are_no_clicks() {
    let texts = [
        ",user,film\n0,ann,up\n1,ann,it\n2,bob,up\n",
        "\"user\",\"film\"\n\"1\",\"ann\",\"up\"\n\"2\",\"ann\",\"it\"\n\"3\",\"bob\",\"up\"\n",
        "0,1\nann,up\nann,it\nbob,up\n",
        "user,film\nann,up\nuser,film\nann,it\nbob,up\n",
    ];
    for text in texts {
        assert_eq!(cells(&read(text)), NAMED_CLICKS, "{text}");
        assert_eq!(cells(&for_lists(text)), NAMED_CLICKS, "{text}");
    }
}

#[test]
fn lines_that_lack_an_id_are_skipped_with_a_warning() {
    let text = "user,item\n1,7\n,9\n1,8\nNA,9\n2,7\n";
    assert_warns(&for_lists(text), &["\"NA\" was taken for an id", "--missing NA"]);
    let data = for_lists_with(text, &ReadOptions::new().with_missing("NA")).unwrap();
    assert_eq!(cells(&data), CLICKS);
    assert_warns(&data, &["lack an id", "2"]);
}

#[test]
fn plain_lines_are_read_as_quoted_ones_are() {
    let pairs = || (0..3000).map(|line| (line * 7 % 101, line * line % 53));
    for (prefix, ending) in [("", "\n"), ("", "\r\n"), ("id", "\n"), ("0", ",view\n")] {
        let text = |quote: &str| -> String {
            pairs().map(|(row, column)| format!("{quote}{prefix}{row}{quote},{prefix}{column}{ending}")).collect()
        };
        let (plain, quoted) = (for_lists(text("")), for_lists(text("\"")));
        assert_eq!((cells(&plain), plain.description()), (cells(&quoted), quoted.description()));
    }
}

#[test]
fn a_plain_read_takes_columns_that_are_headed_as_ids_for_clicks() {
    for header in ["user,article\n", "user_id,item_id\n", "Visitor,Page\n"] {
        let data = read(log(header, "R,C"));
        assert_eq!((data.holds_clicks(), cells(&data).as_str()), (true, CLICKS), "{header}");
    }
}

#[test]
fn a_plain_read_keeps_two_columns_of_measurements_a_table() {
    for text in [log("height,weight\n", "R,C"), log("species,grams\n", "ratR,C"), log("", "R.5,C.5")] {
        let data = read(text);
        assert_eq!(data.layout(), Layout::Table);
        assert_quiet(&data);
    }
}

#[test]
fn a_plain_read_warns_of_two_columns_that_may_be_ids() {
    for text in [log("", "R,C"), log("user,thing\n", "R,C"), log("user,item\n", "R,C") + "3,\n4,7\n"] {
        let data = read(text);
        assert_eq!(data.layout(), Layout::Table);
        assert_warns(&data, &["--for lists"]);
    }
}

#[test]
fn two_columns_that_are_said_to_be_a_table_are_one() {
    let text = log("user,item\n", "R,C");
    let to_fill = Dataset::read_table(Source::from_bytes("in", text.clone()), &ReadOptions::new()).unwrap();
    for data in [read_with(text.clone(), &as_table()).unwrap(), for_lists_with(text, &as_table()).unwrap(), to_fill] {
        assert_eq!(data.layout(), Layout::Table);
    }
}

#[test]
fn a_file_like_the_clicks_is_read_by_their_ids_and_headings() {
    let data = read("user,film\nann,up\nann,it\nbob,up\n");
    for text in ["bob,it\n", "film,user\nit,bob\n", "bob,it,2024-05-01\nbob,it,2024-05-02\n"] {
        let other = data.read_alike(Source::from_bytes("test", text), &ReadOptions::new()).unwrap();
        assert_eq!(cells(&other), "bob/it=1", "{text}");
    }
}

#[test]
fn one_column_or_a_header_alone_is_refused_for_lists() {
    let refusal = |text: &str| for_lists_with(text, &ReadOptions::new()).unwrap_err().to_string();
    assert!(refusal("up\nit\njaws\n").contains("a row and a column"));
    assert!(refusal("user,item\n").contains("no clicks"));
}

#[test]
fn the_users_of_a_grid_are_its_rows_even_if_they_are_numbers() {
    assert_eq!(cells(&for_lists("user,up,it\n7,5,\n9,,2\n")), "7/up=5 9/it=2");
    assert_eq!(cells(&for_lists("user,50,12,31\n7,5,,\n9,,2,\n4,,,1\n")), "7/50=5 9/12=2 4/31=1");
}

#[test]
fn a_word_among_ids_that_are_numbers_gets_a_warning() {
    let lines: String = (0..30).map(|user| format!("{user},7\n{user},8\n")).collect();
    assert_warns(&for_lists(format!("user,item\n{lines}#REF!,7\n")), &["not whole numbers", "#REF!"]);
}

#[test]
fn a_plain_read_of_events_is_refused_with_the_way_out() {
    assert!(refusal(log("user,item,event\n", "R,C,view"), &ReadOptions::new()).contains("--for lists"));
}

#[test]
fn a_price_is_no_value() {
    let data = for_lists(log("user,item,unit_price\n", "R,C,C.99"));
    assert!(data.holds_clicks());
    assert_eq!(cells(&data), CLICKS);
}

#[test]
fn under_any_headings_many_distinct_pairs_of_repeating_numbers_are_doubted() {
    let lines: String = (0..300).map(|line| format!("{},{}\n", line / 10, line * 7 % 53)).collect();
    assert_warns(&read(format!("kunde,artikel\n{lines}")), &["--for lists"]);
}

#[test]
fn values_in_the_place_of_a_columns_id_get_a_warning() {
    assert_warns(&for_lists(log("film,stars\n", "R,C")), &["\"stars\" was taken for the ids"]);
}
