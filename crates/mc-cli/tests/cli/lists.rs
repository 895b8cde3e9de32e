//! `recommend`, from a model or from data.

use crate::support::{Desk, assert_says, clicks, column, desk_with_ranker, ratings};

#[test]
fn a_list_has_unseen_columns_of_the_rows_own_kind_best_first() {
    let list = desk_with_ranker().ok("recommend model --row u2 --top 4").out;
    assert!(list.starts_with("row,column,score\n"), "{list}");
    let is_unseen_tea = |item: &&str| item.starts_with("tea") && !clicks().contains(&format!("u2,{item}\n"));
    assert_eq!(column(&list, 1).into_iter().filter(is_unseen_tea).count(), 4, "{list}");
    let scores: Vec<f64> = column(&list, 2).iter().map(|score| score.parse().unwrap()).collect();
    assert!(scores.is_sorted_by(|a, b| a >= b), "{list}");
}

#[test]
fn data_gives_the_lists_that_its_model_does() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv --for lists --seed 3 --feedback counts -o model");
    assert_eq!(desk.ok("recommend in.csv --seed 3 --feedback counts").out, desk.ok("recommend model").out);
}

#[cfg(unix)]
#[test]
fn models_and_data_may_be_gzipped_or_piped() {
    let desk = desk_with_ranker();
    let expected = desk.ok("recommend model").out;
    for line in
        ["matcomp recommend - <model", "gzip <model | matcomp recommend -", "gzip <in.csv | matcomp recommend -"]
    {
        assert_eq!(String::from_utf8(desk.shell(line).output().unwrap().stdout).unwrap(), expected, "{line}");
    }
}

#[test]
fn a_damaged_model_is_never_read_as_data() {
    let desk = desk_with_ranker();
    let sound = desk.bytes("model");
    for length in [0, 1, 2, 9, 10, 200, sound.len() - 1] {
        desk.put("cut", &sound[..length]);
        desk.fails("recommend cut", 1, &["model file", "truncated"]);
    }
    desk.put("beheaded", &sound[8..]);
    desk.fails("recommend beheaded", 1, &["its start is damaged"]);
}

#[test]
fn options_for_data_are_refused_with_a_model() {
    let desk = desk_with_ranker();
    for (option, value) in [("--seed", "1"), ("--feedback", "clicks"), ("--fields", "1,2"), ("--encoding", "utf-8")] {
        desk.fails(&format!("recommend model {option} {value}"), 2, &[option, "is a model"]);
    }
}

#[test]
fn an_unknown_row_gets_the_most_popular_with_a_warning() {
    let outcome = desk_with_ranker().ok("recommend model --row nobody --top 1");
    assert!(outcome.out.contains("\nnobody,bag,"), "{}", outcome.out);
    assert_says(&outcome.err, &["warning", "\"nobody\"", "most popular"]);
}

#[test]
fn a_model_of_values_names_the_option_for_lists_in_one_line() {
    let desk = Desk::with("in.csv", &ratings()[0]);
    desk.ok("fit in.csv -o model");
    let said = desk.ok("recommend model").err;
    assert!(said.contains("--for lists") && said.lines().count() == 1, "{said}");
    assert_eq!(desk_with_ranker().ok("recommend model").err, "");
}

#[test]
fn rows_beyond_one_batch_keep_their_own_lists() {
    let lines = (0..1500).flat_map(|user| [0, 1].map(|step| format!("{user},{}\n", (user + step) % 7)));
    let desk = Desk::with("in.csv", "user,item\n".to_owned() + &lines.collect::<String>());
    desk.ok("fit in.csv -o model");
    let lists = desk.ok("recommend model --top 18446744073709551615").out;
    assert_eq!(lists.lines().count(), 1 + 1500 * 5);
    for (user, item) in column(&lists, 0).into_iter().zip(column(&lists, 1)) {
        let (user, item): (usize, usize) = (user.parse().unwrap(), item.parse().unwrap());
        assert!(item != user % 7 && item != (user + 1) % 7, "{user} has {item}");
    }
}

#[test]
fn no_input_may_be_overwritten_by_the_lists() {
    let desk = desk_with_ranker();
    desk.put("ids.csv", "bag\n");
    let commands = [
        "recommend in.csv -o in.csv",
        "recommend model --new in.csv -o in.csv",
        "recommend model --among ids.csv -o ids.csv",
        "similar model --among ids.csv -o ids.csv",
        "similar model -o model",
    ];
    for command in commands {
        desk.fails(command, 2, &["overwrite"]);
    }
    desk.fails("recommend model --new - --among -", 2, &["standard input"]);
}

#[test]
fn rows_without_a_list_get_a_warning() {
    let outcome = Desk::with("in.csv", "user,item\nann,tea\nann,jam\nbob,tea\n").ok("recommend in.csv");
    assert_eq!(column(&outcome.out, 1), ["jam"]);
    assert_says(&outcome.err, &["rows that get no list", "on offer: 1"]);
}
