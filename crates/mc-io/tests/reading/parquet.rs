//! Parquet that we wrote ourselves. The Python tests exchange files with other tools.

use crate::support::{cells, read, table, written};
use mc_io::{Dataset, ReadOptions, Source};

fn as_parquet(data: &Dataset) -> Vec<u8> {
    written(data, "out.parquet", |_, _| None).unwrap()
}

#[test]
fn a_table_keeps_its_cells_and_loses_its_title_and_notes() {
    let text = table("Weights\n\nname,grams,tail\nann,20.5,NA\nbob,,9\ncy,310,21\n\nSource: made up\n");
    let parquet = table(as_parquet(&text));
    assert_eq!(cells(&parquet), cells(&text));
    assert_eq!(parquet.rows().iter().collect::<Vec<_>>(), ["ann", "bob", "cy"]);
    assert_eq!(parquet.columns().iter().collect::<Vec<_>>(), ["grams", "tail"]);
}

#[test]
fn its_gaps_alone_are_filled() {
    let parquet = table(as_parquet(&table("a,b\n1.5,\n,4\n5,6\n")));
    let filled = written(&parquet, "out.parquet", |row, _| Some(row as f64 + 0.25)).unwrap();
    assert_eq!(cells(&table(filled)), cells(&table("a,b\n1.5,0.25\n1.25,4\n5,6\n")));
}

#[test]
fn entries_of_many_stretches_read_as_their_text_does() {
    let line = |at: usize| {
        format!("u{},{},{}\n", at / 300, at % 300 * 100_000, if at.is_multiple_of(977) { "" } else { "3.5" })
    };
    let text = format!("user,item,rating\n{}", (0..70_000).map(line).collect::<String>());
    let (parquet, text) = (read(as_parquet(&table(text.clone()))), read(text));
    assert_eq!(parquet.observed().unwrap(), text.observed().unwrap());
    assert!(parquet.rows().iter().eq(text.rows().iter()) && parquet.columns().iter().eq(text.columns().iter()));
}

#[test]
fn the_parts_of_a_folder_go_in_natural_order() {
    let folder = tempfile::tempdir().unwrap();
    for number in [10, 2] {
        let part = as_parquet(&table(format!("a,b\n{number},1\n")));
        std::fs::write(folder.path().join(format!("part-{number}.parquet")), part).unwrap();
    }
    let data = Dataset::read_table(Source::open(folder.path()).unwrap(), &ReadOptions::new()).unwrap();
    assert_eq!(cells(&data), cells(&table("a,b\n2,1\n10,1\n")));
}

#[test]
fn text_may_begin_as_parquet_does() {
    assert_eq!(table("PAR1,PAR2\n1,2\n3,\n").columns().get(0), "PAR1");
}
