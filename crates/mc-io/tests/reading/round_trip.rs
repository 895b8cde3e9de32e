//! A table that is written in any format reads back with its shape, its known values and its ids.

use crate::support::*;
use mc_io::{Dataset, Layout, ReadOptions};
use proptest::prelude::*;

const WITH_IDS: [&str; 4] = ["out.csv", "out.tsv", "out.xlsx", "out.csv.gz"];
const WITHOUT_IDS: [&str; 2] = ["out.npy", "out.mtx"];

/// Rows of cells whose rows and columns differ in size by many powers of ten. Whole rows and columns may be gaps.
fn matrices() -> impl Strategy<Value = Vec<Vec<Option<f64>>>> {
    let line = |count: usize| prop::collection::vec((prop::bool::weighted(0.85), -9..9i32), count);
    let cell = prop::option::weighted(0.8, -1000.0..1000.0f64);
    let parts = (2..12usize, 2..9usize).prop_flat_map(move |(rows, columns)| {
        (line(rows), line(columns), prop::collection::vec(cell.clone(), rows * columns))
    });
    parts.prop_map(|(rows, columns, cells)| {
        let mut cells = cells.into_iter();
        let mut matrix = vec![Vec::new(); rows.len()];
        for (line, (row_is_used, row_power)) in matrix.iter_mut().zip(rows) {
            for &(column_is_used, column_power) in &columns {
                let cell = cells.next().flatten().filter(|_| row_is_used && column_is_used);
                line.push(cell.map(|value| value * 10f64.powi(row_power + column_power)));
            }
        }
        matrix[1][1] = Some(0.25);
        matrix
    })
}

/// Distinct ids of the kinds that readers trip over.
fn id(style: usize, index: usize) -> String {
    match style {
        0 => format!("name{index}"),
        1 => format!("#{index}"),
        2 => format!("# {index}"),
        3 => format!("a, \"b\"; {index}"),
        4 => format!("=Zoë{index}"),
        _ => format!("00{index}x"),
    }
}

fn quoted(id: &str) -> String {
    format!("\"{}\"", id.replace('"', "\"\""))
}

fn as_text(matrix: &[Vec<Option<f64>>], ids: Option<usize>, has_header: bool) -> String {
    let mut lines = Vec::new();
    if has_header {
        let headings = (0..matrix[0].len()).map(|column| quoted(&id(ids.unwrap_or(0), column + 100)));
        lines.push(ids.map(|_| "name".to_owned()).into_iter().chain(headings).collect::<Vec<_>>().join(","));
    }
    for (row, cells) in matrix.iter().enumerate() {
        // A last line of bare separators would be padding.
        let gap = if row + 1 == matrix.len() { "NA" } else { "" };
        let fields = cells.iter().map(|cell| cell.map_or(gap.to_owned(), |value| format!("{value:e}")));
        lines.push(ids.map(|style| quoted(&id(style, row))).into_iter().chain(fields).collect::<Vec<_>>().join(","));
    }
    lines.join("\n") + "\n"
}

fn as_matrix(data: &Dataset) -> Vec<Vec<Option<f64>>> {
    let mut matrix = vec![vec![None; data.columns().len()]; data.rows().len()];
    data.entries().for_each(|(row, column, value)| matrix[row][column] = Some(value));
    matrix
}

fn through(data: &Dataset, name: &str) -> Dataset {
    table(written(data, name, |_, _| None).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn a_table_comes_back_from_any_two_formats(matrix in matrices(), ids in prop::option::of(0..6usize), has_header: bool, second in 0..6usize) {
        let data = table(as_text(&matrix, ids, has_header));
        prop_assert_eq!(&as_matrix(&data), &matrix);
        let second = WITH_IDS.iter().chain(&WITHOUT_IDS).nth(second).unwrap();
        for name in WITH_IDS.into_iter().chain(WITHOUT_IDS) {
            let back = through(&data, name);
            prop_assert_eq!(&as_matrix(&back), &matrix, "{}", name);
            if WITH_IDS.contains(&name) {
                prop_assert!(back.rows().iter().eq(data.rows().iter()) && back.columns().iter().eq(data.columns().iter()), "{}", name);
            }
            prop_assert_eq!(&as_matrix(&through(&back, second)), &matrix, "{} and then {}", name, second);
        }
    }

    #[test]
    fn entries_come_back_as_a_table_with_their_ids(matrix in matrices(), styles in [0..9usize, 0..9usize]) {
        let any_id = |style: usize, index: usize| match style {
            6 => (7 * index + 1).to_string(),
            7 => format!("00{index}"),
            8 if index == 1 => "other".to_owned(),
            8 => index.to_string(),
            style => id(style, index),
        };
        let mut text = "row,column,value\n".to_owned();
        for (row, cells) in matrix.iter().enumerate() {
            for (column, cell) in cells.iter().enumerate() {
                let value = cell.or((row + column == 0).then_some(1.5));
                let [row, column] = [(styles[0], row), (styles[1], column)].map(|(style, index)| quoted(&any_id(style, index)));
                text.extend(value.map(|value| format!("{row},{column},{value:e}\n")));
            }
        }
        let data = read_with(text, &ReadOptions::new().with_layout(Layout::Triplets)).unwrap();
        for name in WITH_IDS {
            let back = through(&data, name);
            prop_assert_eq!(as_matrix(&back), as_matrix(&data), "{}", name);
            for (before, after) in [(data.rows(), back.rows()), (data.columns(), back.columns())] {
                prop_assert!(after.iter().enumerate().all(|(index, id)| before.find(&id) == Some(index)), "{}", name);
            }
        }
    }
}
