//! The headings of what is written. A script may take columns by position, so these are compared whole.

use super::desk_with_data;

fn heading(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

#[test]
fn predictions_keep_their_headings() {
    let desk = desk_with_data();
    desk.ok("fit ratings.csv -o films.model --solver als --rank 2");
    assert_eq!(heading(&desk.ok("predict films.model test.csv").out), "row,column,prediction");
    assert_eq!(heading(&desk.ok("predict films.model test.csv --stddev").out), "row,column,prediction,stddev");
}

#[test]
fn recommendations_keep_their_headings_and_come_ten_to_a_row() {
    let desk = desk_with_data();
    desk.ok("fit ratings.csv -o films.model --solver als --rank 2");
    let list = desk.ok("recommend films.model --row u1").out;
    assert_eq!(heading(&list), "row,column,prediction");
    assert_eq!(list.lines().count(), 1 + 10);
}

#[test]
fn every_table_that_is_written_has_the_headings_of_the_one_that_was_read() {
    let desk = desk_with_data();
    desk.ok("complete table.csv -o filled.csv --stddev-out deviations.csv --save table.model");
    desk.ok("predict table.model table.csv -o new.csv --stddev-out new-deviations.csv");
    desk.ok("separate table.csv --low-rank pattern.csv --sparse outliers.csv");
    for name in ["filled", "deviations", "new", "new-deviations", "pattern", "outliers"] {
        assert_eq!(heading(&desk.text(&format!("{name}.csv"))), "a,b,c,d,e", "{name}");
    }
}

#[test]
fn completed_entries_are_headed_by_their_column_ids() {
    let desk = desk_with_data();
    desk.put("few.csv", "user,film,stars\nann,up,5\nann,it,1\nbob,up,4\nbob,it,2\ncy,up,5\n");
    assert_eq!(heading(&desk.ok("complete few.csv --layout triplets").out), ",it,up");
}

#[test]
fn a_matrix_market_file_keeps_its_banner() {
    let desk = desk_with_data();
    desk.ok("complete table.csv -o out.mtx");
    assert_eq!(heading(&desk.text("out.mtx")), "%%MatrixMarket matrix array real general");
}

#[test]
fn the_plot_keeps_its_panels() {
    let desk = desk_with_data();
    desk.ok("complete table.csv --solver soft-impute --plot plot.svg");
    let plot = desk.text("plot.svg");
    for title in ["Convergence", "Spectrum", "Error on held-out values"] {
        assert!(plot.contains(&format!(">{title}<")), "{title}");
    }
}
