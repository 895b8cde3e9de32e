//! Text columns whose labels repeat: how they inform a fit, and how their own gaps are filled.

use crate::support::{Desk, SMALL_TABLE, animals, animals_labelled, assert_says, column, kind_of, numbers, wobble};

#[test]
fn a_long_panel_gets_fills_near_each_countrys_level_and_keeps_its_shape() {
    let panel = include_str!("../fixtures/long-panel.csv");
    let filled = Desk::with("in.csv", panel).ok("complete in.csv").out;
    assert_eq!(filled.lines().count(), panel.lines().count());
    let mut levels = [7.4, 19.0, 41.0, 54.2].into_iter();
    for (before, after) in panel.lines().zip(filled.lines()).filter(|(before, after)| before != after) {
        let fill: f64 = after.strip_prefix(before).unwrap().parse().unwrap();
        assert!((fill - levels.next().unwrap()).abs() < 2.5, "{after}");
    }
    assert_eq!(levels.next(), None);
}

#[test]
fn a_panel_that_looks_like_entries_is_fitted_as_a_table_if_its_text_is_to_be_filled() {
    let desk = Desk::with("in.csv", include_str!("../fixtures/long-panel.csv"));
    assert_says(&desk.ok("fit in.csv -o out.model --fill-text").err, &[r#"with categories in "country""#]);
}

#[test]
fn a_first_column_of_hundreds_of_labels_informs_the_fills() {
    let level = |row: usize| 100.0 * wobble(row % 300, 1);
    let mut text = "town,rent\n".to_owned();
    for row in 0..1500 {
        let rent = if row % 7 == 0 { String::new() } else { format!("{:.2}", level(row) + wobble(row, 2)) };
        text += &format!("T{},{rent}\n", row % 300);
    }
    let filled = numbers(&Desk::with("in.csv", text).ok("complete in.csv --unordered").out);
    assert!((0..1500).all(|row| (filled[row + 1][1] - level(row)).abs() < 10.0));
}

#[test]
fn the_line_on_the_reading_tells_categories_from_what_is_left_out() {
    let desk = Desk::with("in.csv", animals());
    let used = desk.ok("inspect in.csv").out;
    assert!(used.contains(r#"with categories in "kind""#) && !used.contains("leaving out"), "{used}");
    let ignored = desk.ok("inspect in.csv --ignore kind").out;
    assert!(ignored.contains(r#"leaving out "kind""#) && !ignored.contains("categories"), "{ignored}");
}

#[test]
fn a_fit_that_makes_no_use_of_the_categories_says_so() {
    let desk = Desk::with("in.csv", animals());
    assert_says(&desk.ok("complete in.csv --solver covariance").err, &["The categories played no part"]);
    assert_says(&desk.ok("separate in.csv --sparse out.csv").err, &["The categories played no part"]);
}

#[test]
fn text_passes_through_unless_it_is_to_be_filled() {
    let text = animals_labelled([" mouse", "\"rat\""], "NA");
    let desk = Desk::with("in.csv", &text);
    desk.ok("complete in.csv -o out.csv --stddev-out sd.csv");
    for name in ["out.csv", "sd.csv"] {
        assert_eq!(column(&desk.text(name), 0), column(&text, 0));
    }
}

#[test]
fn fill_text_gives_each_gap_its_likeliest_label() {
    let filled = Desk::with("in.csv", animals()).ok("complete in.csv --fill-text").out;
    assert_eq!(column(&filled, 0), (0..60).map(|row| ["mouse", "rat"][kind_of(row)]).collect::<Vec<_>>());
}

#[test]
fn a_filled_label_is_quoted_where_it_must_be() {
    let labels = [r#""mouse, ""grey""""#, r##""#2 rät""##];
    let filled = Desk::with("in.csv", animals_labelled(labels, "")).ok("complete in.csv --fill-text").out;
    for (row, line) in filled.lines().skip(1).enumerate() {
        assert!(line.starts_with(&format!("{},", labels[kind_of(row)])), "{line}");
    }
}

#[test]
fn a_filled_label_with_a_space_stays_one_field_between_spaces() {
    let labels = ["\"house mouse\"", "\"brown rat\""];
    let text = animals_labelled(labels, "NA").replace(",,", ",NA,").replace(",\n", ",NA\n").replace(',', " ");
    let filled = Desk::with("in.txt", text).ok("complete in.txt --fill-text").out;
    assert!(filled.lines().skip(1).enumerate().all(|(row, line)| line.starts_with(labels[kind_of(row)])), "{filled}");
}

#[test]
fn the_deviation_of_a_filled_label_is_its_chance_of_being_wrong() {
    let desk = Desk::with("in.csv", animals());
    desk.ok("complete in.csv --fill-text -o out.csv --stddev-out sd.csv");
    for (row, cells) in numbers(&desk.text("sd.csv"))[1..].iter().enumerate() {
        assert!(if row % 10 == 4 { (0.0..0.5).contains(&cells[0]) } else { cells[0] == 0.0 }, "{cells:?}");
    }
}

#[test]
fn a_marker_that_is_overwritten_is_warned_of_until_the_user_names_it() {
    let desk = Desk::with("in.csv", animals_labelled(["mouse", "rat"], "NA"));
    let guessed = desk.ok("complete in.csv --fill-text");
    assert!(!guessed.out.contains("NA"));
    assert_says(&guessed.err, &[r#""NA", which is taken for a gap and filled: 6"#]);
    assert!(!desk.ok("complete in.csv --fill-text --missing NA").err.contains("warning"));
}

#[test]
fn a_marker_of_the_users_is_a_gap_in_text_too() {
    let desk = Desk::with("in.csv", animals_labelled(["mouse", "rat"], "unknown"));
    assert!(!desk.ok("complete in.csv --fill-text --missing-in kind=unknown").out.contains("unknown"));
}

#[test]
fn namibia_and_none_are_labels_until_the_user_says_otherwise() {
    for (labels, word) in [(["DE", "FR"], "NA"), (["mild", "severe"], "None")] {
        let desk = Desk::with("in.csv", animals_labelled(labels, word));
        let kept = desk.ok("complete in.csv --fill-text");
        assert_eq!(kept.out.matches(word).count(), 6);
        assert_says(&kept.err, &["taken for a label and kept: 6", &format!("--missing-in kind={word}")]);
        assert!(!desk.ok(&format!("complete in.csv --fill-text --missing-in kind={word}")).out.contains(word));
    }
}

#[test]
fn text_that_cannot_be_filled_is_named() {
    let name = |row: usize| if row == 9 { String::new() } else { format!("pet {row}") };
    let lines: Vec<String> = animals().lines().zip(0..).map(|(line, row)| format!("{line},{}\n", name(row))).collect();
    let said = Desk::with("in.csv", lines.concat()).ok("complete in.csv --fill-text").err;
    assert_says(&said, &["warning: text columns whose gaps stay", r#"seldom repeat: "pet 0""#]);
}

#[test]
fn fill_text_warns_where_no_text_can_be_written() {
    let said = Desk::with("in.csv", animals()).ok("complete in.csv --fill-text -o out.npy").err;
    assert_says(&said, &["warning: out.npy holds only the columns of numbers"]);
    for command in ["complete in.csv", "fit in.csv --layout table -o out.model"] {
        let said = Desk::with("in.csv", SMALL_TABLE).ok(&format!("{command} --fill-text")).err;
        assert_says(&said, &["warning: --fill-text has nothing to fill"]);
    }
}

#[test]
fn fill_text_is_refused_with_a_solver_that_cannot_do_it() {
    Desk::with("in.csv", animals()).fails("complete in.csv --fill-text --solver als", 2, &["--fill-text", "mixture"]);
}

#[test]
fn labels_that_look_like_spellings_of_one_are_warned_of() {
    for twin in ["Café", "café.", "cafe\u{301}"] {
        let line =
            |row: usize| format!("{},{}\n", if row == 3 { twin } else { ["café", "bar"][row % 2] }, row * row % 11);
        let table = format!("place,guests\n{}bar,\n", (0..30).map(line).collect::<String>());
        let said = Desk::with("in.csv", table).ok("complete in.csv --fill-text").err;
        assert_says(&said, &[r#"in "place" count as two labels"#]);
    }
}
