//! `fit --row-features` and `--column-features`.

use crate::support::{Desk, assert_says, column, wobble};

/// Even people like comedies, and odd ones horror. The person 30 and the films 40 and 41 have no ratings.
fn cinema() -> Desk {
    let mut ratings = "user;film;stars\n".to_owned();
    for (person, film) in (0..30).flat_map(|person| (0..40).map(move |film| (person, film))) {
        if wobble(person, film) > 0.0 {
            let stars = if (person + film) % 2 == 0 { 4.5 } else { 1.5 } + 0.5 * wobble(film, person + 50);
            ratings += &format!("{person};f{film};{stars:.0}\n");
        }
    }
    let desk = Desk::with("ratings.csv", ratings);
    let person = |id: usize| format!("{id}|{}\n", ["even", "odd"][id % 2]);
    desk.put("people.txt", (0..31).map(person).collect::<String>());
    let film = |id: usize| format!("f{id},{}\n", ["Comedy|Romance", "Horror"][id % 2]);
    desk.put("films.csv", "film,genres\n".to_owned() + &(0..42).map(film).collect::<String>());
    desk.put("cold.csv", "user;film;stars\n0;f40;4.5\n0;f41;1.5\n30;f1;1.5\n30;f40;4.5\n");
    desk
}

const FIT: &str = "fit ratings.csv -o m.model";
const BOTH: &str = "--row-features people.txt --column-features films.csv";

#[test]
fn a_saved_model_predicts_ids_without_entries() {
    let desk = cinema();
    desk.ok(&format!("{FIT} {BOTH}"));
    let answers = desk.ok("predict m.model cold.csv");
    assert_eq!(answers.err, "");
    for (prediction, stars) in column(&answers.out, 2).iter().zip([4.5, 1.5, 1.5, 4.5]) {
        assert!((prediction.parse::<f64>().unwrap() - stars).abs() < 0.5, "{}", answers.out);
    }
}

#[test]
fn the_summary_the_report_and_inspect_say_what_features_gave() {
    let desk = cinema();
    let fitted = desk.ok(&format!("{FIT} {BOTH} --test cold.csv --report r.json"));
    let sentences = ["Features predict 1 row without", "Features predict 2 columns without"];
    assert_says(&fitted.err, &sentences);
    assert_says(&desk.ok("inspect m.model").out, &sentences);
    assert_eq!(desk.json("r.json")["column_features"]["learned_from"], 40);
    assert_eq!(desk.json("r.json")["warnings"], serde_json::json!([]));
}

#[test]
fn the_options_for_reading_the_entries_leave_the_features_alone() {
    let fitted = cinema().ok(&format!("{FIT} {BOTH} --separator semicolon --fields user,film,stars --header"));
    assert_says(&fitted.err, &["31 ids with 1 feature ", "42 ids with 1 feature "]);
}

#[test]
fn a_workbook_and_a_packed_file_give_the_model_that_text_does() {
    let desk = cinema();
    let film = |id: usize| format!("f{id},{}\n", id % 2);
    desk.put("flags.csv", "film,horror\n".to_owned() + &(0..42).map(film).collect::<String>());
    desk.ok(&format!("{FIT} --column-features flags.csv"));
    let from_text = desk.bytes("m.model");
    for name in ["flags.xlsx", "flags.csv.gz"] {
        desk.ok(&format!("complete flags.csv -o {name}"));
        desk.ok(&format!("{FIT} --column-features {name}"));
        assert!(desk.bytes("m.model") == from_text, "{name}");
    }
}

#[test]
fn a_label_is_the_same_in_any_case_or_form_of_its_letters() {
    let desk = cinema();
    desk.ok(&format!("{FIT} {BOTH}"));
    let before = desk.bytes("m.model");
    desk.put("people.txt", desk.text("people.txt").replacen("odd", "ODD.", 2).replacen("even", "ｅven", 2));
    desk.ok(&format!("{FIT} {BOTH}"));
    assert!(desk.bytes("m.model") == before);
}

#[test]
fn features_of_the_wrong_side_are_refused() {
    cinema().fails(&format!("{FIT} --row-features films.csv"), 1, &["films.csv", "none of the ids", "\"f0\""]);
}

#[test]
fn few_matches_no_cold_id_and_bare_ids_each_get_a_warning() {
    let desk = cinema();
    desk.put("ids.csv", "f1\nf2\nf3\n");
    let fitted = desk.ok(&format!("{FIT} --column-features ids.csv"));
    assert_says(&fitted.err, &["only 3 of the 40 columns", "all of its ids have entries", "ids and no features"]);
}

#[test]
fn an_empty_row_of_a_table_that_has_features_gets_no_warning() {
    let line = |row: usize| format!("r{row},{},{}\n", row % 2 * 9, wobble(row, 1));
    let desk = Desk::with("t.csv", "name,a,b\nnew,NA,NA\n".to_owned() + &(0..20).map(line).collect::<String>());
    desk.put("f.csv", "new,1\n".to_owned() + &(0..20).map(|row| format!("r{row},{}\n", row % 2)).collect::<String>());
    assert_says(&desk.ok("fit t.csv -o m.model").err, &["rows with no values: 1"]);
    let fitted = desk.ok("fit t.csv -o m.model --row-features f.csv");
    assert!(!fitted.err.contains("rows with no values"), "{}", fitted.err);
}

#[test]
fn a_mixture_is_refused_before_the_fit() {
    cinema().fails(&format!("{FIT} {BOTH} --solver mixture"), 2, &["--solver", "cannot take features"]);
}

#[test]
fn the_model_may_not_replace_a_file_of_features() {
    cinema().fails(&format!("fit ratings.csv -o people.txt {BOTH}"), 2, &["people.txt"]);
}
