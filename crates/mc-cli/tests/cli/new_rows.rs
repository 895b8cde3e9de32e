//! New rows for a model that knows a column of text.

use crate::support::{Desk, Outcome, animals, animals_labelled, assert_says, column, numbers};

/// A desk with `pets.model`, fitted to `table` with these further options.
fn desk_with_model(table: String, options: &str) -> Desk {
    let desk = Desk::with("in.csv", table);
    desk.ok(&format!("fit in.csv -o pets.model {options}"));
    desk
}

fn answer(desk: &Desk, rows: &str, options: &str) -> Outcome {
    desk.put("new.csv", rows);
    desk.ok(format!("predict pets.model new.csv {options}").trim())
}

#[test]
fn the_label_of_a_single_row_informs_its_fills() {
    let desk = desk_with_model(animals(), "--fill-text");
    for (rows, field, grams) in [
        ("kind,grams,length,days\nmouse,,,7\n", 1, 20.0),
        ("days,grams,KIND\n7,,rat\n", 1, 300.0),
        ("grams,kind\n,rat\n", 0, 300.0),
        ("rat,,,7\n", 1, 300.0),
        ("a name,mouse,,,7\n", 2, 20.0),
    ] {
        let filled = numbers(&answer(&desk, rows, "").out);
        assert!((filled.last().unwrap()[field] - grams).abs() < 40.0, "{rows}: {filled:?}");
    }
}

#[test]
fn a_text_column_that_is_wholly_empty_is_filled_only_on_request() {
    let desk = desk_with_model(animals(), "--fill-text");
    for header in ["kind,grams,length,days\n", ""] {
        let rows = format!("{header},298,24.5,7\n,21,8.2,3\n");
        assert_eq!(answer(&desk, &rows, "").out, rows);
        assert_eq!(answer(&desk, &rows, "--fill-text").out, format!("{header}rat,298,24.5,7\nmouse,21,8.2,3\n"));
    }
}

#[test]
fn rows_of_text_alone_are_filled() {
    let lines: Vec<String> =
        animals().lines().map(|line| format!("{line},{}\n", &line[..1].replace(',', ""))).collect();
    let desk = desk_with_model(lines.concat(), "--fill-text");
    assert_eq!(answer(&desk, "kind,k\nrat,\n,m\n", "--fill-text").out, "kind,k\nrat,r\nmouse,m\n");
}

#[test]
fn every_model_fills_rows_whose_text_is_absent_or_empty() {
    for options in ["--fill-text", "--solver covariance"] {
        let desk = desk_with_model(animals(), options);
        for (rows, field) in [("grams,length,days\n,24,7\n", 0), (",24,7\n", 0), (",,24,7\n", 1)] {
            let filled = numbers(&answer(&desk, rows, "").out);
            assert!((filled.last().unwrap()[field] - 300.0).abs() < 40.0, "{options}, {rows}: {filled:?}");
        }
    }
}

#[test]
fn an_unseen_label_is_kept_and_warned_of() {
    let desk = desk_with_model(animals(), "--fill-text");
    let filled = answer(&desk, "kind,grams,length,days\nvole,,8,7\n", "--fill-text");
    assert_eq!(column(&filled.out, 0), ["vole"]);
    assert_says(&filled.err, &[r#"warning: labels of "kind" that the model has not seen"#, "vole"]);
}

#[test]
fn labels_that_look_like_numbers_or_gaps_are_labels_if_the_model_has_them() {
    let desk = desk_with_model(animals_labelled(["DE", "FR"], "NA"), "--fill-text");
    assert_eq!(column(&answer(&desk, "kind,grams,days\nNA,20,7\n", "--fill-text").out, 0), ["NA"]);
    let table = animals_labelled(["2b", "3c"], "4").replacen("3c", "5d", 1);
    let filled = answer(&desk_with_model(table, "--fill-text"), "kind,grams,days\n4,,7\n4,,3\n2b,,1\n", "");
    assert_eq!(column(&filled.out, 0), ["4", "4", "2b"]);
    assert!(!filled.err.contains("warning"), "{}", filled.err);
}

#[test]
fn a_new_rows_label_gets_its_chance_of_being_wrong() {
    let desk = desk_with_model(animals(), "--fill-text");
    answer(&desk, "kind,grams,days\n,,7\nrat,,7\n", "--fill-text --stddev-out sd.csv");
    let chances = numbers(&desk.text("sd.csv"));
    assert!(chances[1][0] > 0.1 && chances[1][0] <= 0.5 && chances[2][0] == 0.0, "{chances:?}");
}

#[test]
fn a_model_without_text_columns_says_that_it_fills_none() {
    let desk = desk_with_model(animals(), "--solver covariance");
    let said = answer(&desk, "kind,grams,length,days\n,298,24.5,7\n", "--fill-text").err;
    assert_says(&said, &["warning: the model knows no text columns"]);
}

#[test]
fn the_options_for_new_rows_are_refused_for_pairs() {
    let desk = desk_with_model(animals(), "--solver covariance");
    desk.put("pairs.csv", "row,column\n1,grams\n");
    for option in ["--round", "--fill-text"] {
        desk.fails(&format!("predict pets.model pairs.csv {option}"), 2, &[option, "is for new rows"]);
    }
}
