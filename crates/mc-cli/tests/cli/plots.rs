//! The plot of a table's fit.

use crate::support::{Desk, animals, assert_says, wobble};

fn plot(table: String, options: &str) -> String {
    let desk = Desk::with("in.csv", table);
    desk.ok(&format!("complete in.csv -o out.csv --plot plot.svg {options}"));
    desk.text("plot.svg")
}

#[test]
fn a_tables_plot_has_its_gaps_and_each_columns_error() {
    let svg = plot(animals().replacen("grams", "<grams>", 1), "--fill-text");
    assert_says(&svg, &[">Where the gaps are<", ">Error on held-out values<"]);
    // The first gap of the first column is in the sixth row.
    assert_says(&svg, &["\"M0 5h1v1h-1z"]);
    assert_eq!([">&lt;grams&gt;<", ">kind<"].map(|name| svg.matches(name).count()), [2, 2]);
    assert!(!svg.contains(">Convergence<"));
}

#[test]
fn the_plot_of_a_large_table_stays_small() {
    let mut table = String::new();
    for row in 0..700 {
        let cell = |column: usize| match wobble(row, column) {
            ..-0.8 => "NA".to_owned(),
            noise => format!("{:.2}", noise + wobble(row, 999)),
        };
        table += &((0..80).map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    let svg = plot(table, "--solver variational --max-iter 3");
    assert!(svg.len() < 120_000, "{}", svg.len());
    assert_says(&svg, &["gaps in a tile", "the worst and the best of 80 columns"]);
}
