//! Fills that look like their columns.

use crate::support::{Desk, animals, assert_says, column, numbers, ratings};

/// Checks that a table of animals has whole grams, lengths with one decimal, and only the usual days.
#[track_caller]
pub(crate) fn assert_rounded(text: &str) {
    let decimals = |cell: &&str| cell.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    assert!(column(text, 1).iter().all(|cell| cell.parse::<u32>().is_ok()), "{text}");
    assert_eq!(column(text, 2).iter().map(decimals).max(), Some(1), "{text}");
    assert!(column(text, 3).iter().all(|cell| ["1", "3", "7", "28"].contains(cell)), "{text}");
}

#[test]
fn fills_get_their_columns_levels_or_decimals() {
    assert_rounded(&Desk::with("in.csv", animals()).ok("complete in.csv --round").out);
}

#[test]
fn every_format_gets_the_same_rounded_fills() {
    let desk = Desk::with("in.csv", animals());
    let as_matrix = |name: &str| {
        desk.ok(&format!("complete in.csv --solver covariance --round -o {name}"));
        desk.ok(&format!("complete {name} --solver covariance -o again.mtx"));
        desk.text("again.mtx")
    };
    let expected = as_matrix("out.csv");
    for name in ["out.xlsx", "out.npy", "out.mtx"] {
        assert_eq!(as_matrix(name), expected, "{name}");
    }
}

#[test]
fn rounding_never_leaves_the_bounds() {
    let before = animals();
    let after = Desk::with("in.csv", &before).ok("complete in.csv --round --min 3.25 --max 22.75").out;
    assert_rounded(&after);
    for field in 1..4 {
        let cells = column(&before, field).into_iter().zip(column(&after, field));
        let mut fills = cells.filter(|(before, _)| before.is_empty()).map(|(_, fill)| fill.parse::<f64>().unwrap());
        assert!(fills.all(|fill| (3.25..=22.75).contains(&fill)), "{after}");
    }
}

#[test]
fn new_rows_are_rounded_as_the_fitted_table_was() {
    let desk = Desk::with("in.csv", animals());
    desk.ok("fit in.csv -o pets.model");
    desk.put("new.csv", "kind,grams,length,days\nrat,,,\nmouse,,8.5,\n");
    assert_rounded(&desk.ok("predict pets.model new.csv --round").out);
}

#[test]
fn a_model_of_entries_rounds_new_rows_by_their_own_values() {
    let desk = Desk::with("ratings.csv", &ratings()[0]);
    desk.ok("fit ratings.csv -o films.model --solver als --rank 2");
    desk.put("new.csv", "f1,f2,f3\n4,,2\n,3,5\n");
    let filled = desk.ok("predict films.model new.csv --layout table --round");
    assert!(!filled.out.contains('.'), "{}", filled.out);
    assert_says(&filled.err, &["--round goes by the new rows' own values"]);
}

#[test]
fn a_skew_symmetric_matrix_stays_so() {
    let mut entries = Vec::new();
    for row in 1..=12 {
        for column in (1..row).filter(|column| (row + column) % 5 != 0) {
            entries.push(format!("{row} {column} {}\n", if (row * column) % 3 == 0 { 3 } else { -1 }));
        }
    }
    let banner = format!("%%MatrixMarket matrix coordinate real skew-symmetric\n12 12 {}\n", entries.len());
    let desk = Desk::with("in.mtx", banner + &entries.concat());
    desk.ok("complete in.mtx --round -o out.csv");
    let cells = numbers(&desk.text("out.csv"));
    for (row, column) in (0..144).map(|cell| (cell / 12, cell % 12)) {
        assert!(cells[row][column] == -cells[column][row] && cells[row][column].fract() == 0.0, "{cells:?}");
    }
}
