//! Delimited text, however it was saved.

use mc_io::{Dataset, Decimal, Duplicates, Layout, Output, ReadOptions, Source};
use proptest::prelude::*;
use std::io::Write;

const TABLE: &str = "town,rain,sun,wind\nAlby,1.5,NA,3\nBrûlé,-2.25,7,\nCork,1200.5,8,5\n";
const ENTRIES: &str = "user,film,stars\nann,Up,4.5\nann,Léon,3\nbob,Up,2\nbob,Heat,1\n";

fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> mc_io::Result<Dataset> {
    Dataset::read(Source::from_bytes("in.csv", bytes), options)
}

fn table(text: &str) -> mc_io::Result<Dataset> {
    read_with(text, &ReadOptions::new().with_layout(Layout::Table))
}

/// Each entry as `row/column=value`.
fn cells(data: &Dataset) -> String {
    let observed = data.observed().unwrap();
    observed
        .iter()
        .map(|(i, j, value)| format!("{}/{}={value}", data.rows().get(i), data.columns().get(j)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn filled(data: &Dataset) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::create(folder.path().join("out")).unwrap();
    data.write_filled(&mut output, |_, _| Some(0.5)).unwrap();
    output.finish().unwrap();
    std::fs::read_to_string(folder.path().join("out")).unwrap()
}

fn saved_otherwise(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let each_field = |change: &dyn Fn(&str) -> String| {
        text.lines().map(|line| line.split(',').map(change).collect::<Vec<_>>().join(",") + "\n").collect::<String>()
    };
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    vec![
        ("mark", format!("\u{feff}{text}").into()),
        ("UTF-16", format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("unmarked UTF-16", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", text.chars().map(|letter| letter as u8).collect()),
        ("gzip", packed.finish().unwrap()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("tabs", text.replace(',', "\t").into()),
        ("bars", text.replace(',', "|").into()),
        ("double colons", text.replace(',', "::").into()),
        ("spaces", text.replace(",\n", ",?\n").replace(',', "   ").into()),
        ("decimal commas", text.replace(',', ";").replace('.', ",").into()),
        ("spaces and decimal commas", text.replace(",\n", ",?\n").replace(',', " ").replace('.', ",").into()),
        ("quoted decimal commas", each_field(&|field| format!("\"{}\"", field.replace('.', ","))).into()),
        ("thousands", text.replace("1200.5", "\"1,200.5\"").into()),
        ("padding", each_field(&|field| format!(" {field}\u{a0}")).into()),
        ("other gaps", text.replace("NA", "#n/a").into()),
        ("empty rows", text.replace('\n', "\n\n,,,\n").into()),
        ("trailing separators", text.replace('\n', ",\n").into()),
        ("title", format!("Weather, or films\n\n{text}").into()),
        ("padded title", format!("Report of 2024,,,\n{text}").into()),
        ("declared separator", format!("sep=;\n{}", text.replace(',', ";")).into()),
        ("totals", format!("{text}Total,9,9,9\n").into()),
        ("code fence", format!("```csv\n{text}```\n").into()),
        ("comments", format!("# made by hand\n{text}# the end\n").into()),
    ]
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let of_table = "Alby/rain=1.5 Alby/wind=3 Brûlé/rain=-2.25 Brûlé/sun=7 Cork/rain=1200.5 Cork/sun=8 Cork/wind=5";
    for (text, expected) in [(TABLE, of_table), (ENTRIES, "ann/Léon=3 ann/Up=4.5 bob/Heat=1 bob/Up=2")] {
        for (how, bytes) in saved_otherwise(text) {
            assert_eq!(
                cells(&read_with(bytes, &ReadOptions::new()).unwrap_or_else(|error| panic!("{how}: {error}"))),
                expected,
                "{how}"
            );
        }
    }
}

#[test]
fn entries_are_found_by_their_headings_and_ids_by_any_spelling() {
    let text = "time,rating,movieId,userId\n9,4,12.0,Zoe\u{308}\n9,3,1.3E+01,Zoë\n9,2,12,007\n9,1,12,7\n";
    assert_eq!(cells(&read_with(text, &ReadOptions::new()).unwrap()), "7/12=1 007/12=2 Zoë/12=4 Zoë/13=3");
}

#[test]
fn another_script_needs_its_encoding_and_western_text_does_not() {
    let options = ReadOptions::new().with_layout(Layout::Triplets);
    for (label, name, needs_it) in [
        ("windows-1251", "Анна", true),
        ("gbk", "王芳", true),
        ("shift_jis", "佐藤さん", true),
        ("euc-kr", "민수", true),
        ("windows-1252", "Conceição Þórðardóttir Jääskeläinen", false),
    ] {
        let text = format!("user,film,stars\n{name},x,1\nb,x,2\n");
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0.into_owned();
        assert!(read_with(bytes.clone(), &options.clone().with_encoding(label)).unwrap().rows().find(name).is_some());
        match read_with(bytes, &options) {
            Ok(data) => assert!(!needs_it && data.rows().find(name).is_some(), "{label}"),
            Err(error) => assert!(needs_it && error.line() == Some(2) && error.to_string().contains("--encoding")),
        }
    }
}

#[test]
fn an_empty_column_between_the_fields_of_entries_is_skipped() {
    let read = |text| cells(&read_with(text, &ReadOptions::new()).unwrap());
    assert_eq!(read("user,,film,stars\na,,x,1\nb,,x,2\n"), read("user,film,stars\na,x,1\nb,x,2\n"));
}

#[test]
fn a_comma_outside_quotes_is_never_a_decimal_mark_between_commas() {
    let text = "user,film,stars\n1,1,\"2,5\"\n1,2,\"3,5\"\n2,1,4\n2,2,4,5\n3,1,1\n3,2,2\n";
    assert_eq!(read_with(text, &ReadOptions::new()).unwrap_err().line(), Some(5));
}

#[test]
fn a_table_comes_back_as_it_was_typed() {
    let text = "Prices\r\n\r\nid;\"a;b\";cost;day\r\n1; 1,50 ;NA;1.2.2024\r\n2;;3,0 €;\r\n;;;\r\n";
    assert_eq!(filled(&table(text).unwrap()), text.replace("NA", "0,5 €").replace("2;;", "2;0,5;"));
    assert_eq!(filled(&table("1,2\n,\n3,\n,\n").unwrap()), "1,2\n0.5,0.5\n3,0.5\n,\n");
    assert_eq!(filled(&table("x\n1\n\n3\n").unwrap()), "x\n1\n0.5\n3\n");
}

#[test]
fn headers_and_passed_columns_are_told_by_their_look() {
    for (text, expected) in [
        ("1,2\n2,4\n", "1/1=1 1/2=2 2/1=2 2/2=4"),
        ("land,2019,2020\nA,1,2\nB,3,\n", "A/2019=1 A/2020=2 B/2019=3"),
        (",0,1\n0,1.5,2\n1,3,\n", "0/0=1.5 0/1=2 1/0=3"),
        ("x y\n\"1\" 5 6\n\"2\" 7 NA\n", "1/x=5 1/y=6 2/x=7"),
        ("h,w\ncm,kg\n170,\n180,80\n", "1/h=170 2/h=180 2/w=80"),
        ("userId,zip,NO,x,x\n7,01234,3,1,2\n9,98765,,3,4\n", "7/NO=3 7/x=1 7/x.1=2 9/x=3 9/x.1=4"),
        ("film,v\n1984,1\nUp,2\nHeat,\nJaws,3\n", "1984/v=1 Up/v=2 Jaws/v=3"),
        ("a,b\n(3),5%\n$4,−1\n", "1/a=-3 1/b=5 2/a=4 2/b=-1"),
    ] {
        assert_eq!(cells(&table(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn faults_are_named_with_their_place_and_remedy() {
    for (text, expected) in [
        (
            "a,b\n1,2\n3,abc\n5,6\n",
            "in.csv, line 3, column 2 (\"b\"): found \"abc\" where a number was expected; correct it, or mark it as a gap with --missing",
        ),
        ("1,abc\n3,4\n5,6\n", "line 1, column 2: found \"abc\""),
        ("a,b\n1,n.d.\n2,n.d.\n3,n.d.\n4,5\n5,6\n", "line 2, column 2 (\"b\"): found \"n.d.\""),
        ("a,b\n1,2\n3,-inf\n", "line 3, column 2 (\"b\"): found \"-inf\" where a number must be finite"),
        ("a,b,c\n1,2,3\n4,5\n", "line 3, column 3: found 2 fields where the header has 3"),
        ("a,b\n\"x\ny\",2\nz,4,5\n", "line 4, column 3: found 3 fields"),
        ("a,b\n1,2\n3,\"4\n", "line 3: a quote is opened here and never closed"),
        (
            "a\tb\n1,234\t2\n5\t6\n",
            "line 2, column 1 (\"a\"): \"1,234\" is 1234 with --decimal point and 1.234 with --decimal comma",
        ),
        ("x\n1,5\n2,5\n", "or one with --separator semicolon --decimal comma"),
        ("\n \n", "there is no data in it"),
        ("a,b\n", "there are no numbers in it"),
    ] {
        let message = table(text).and_then(|data| data.observed()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn options_settle_what_is_in_doubt() {
    let options = ReadOptions::new()
        .with_layout(Layout::Table)
        .with_decimal(Decimal::Comma)
        .with_missing("-999")
        .with_ignored("C");
    assert_eq!(cells(&read_with("a\tb\tc\n1,234\t-999,0\t1\n5\t6\tx\n", &options).unwrap()), "1/a=1.234 x/a=5 x/b=6");

    let twice = "1 1 2\n\n1 2 3\n2 1 1\n1 2 5\n";
    let message = read_with(twice, &ReadOptions::new()).unwrap().observed().unwrap_err().to_string();
    assert!(
        message.contains("line 5: the pair \"1\", \"2\" was already given on line 3")
            && message.contains("--duplicates")
    );
    assert_eq!(
        cells(&read_with(twice, &ReadOptions::new().with_duplicates(Duplicates::Mean)).unwrap()),
        "1/1=2 1/2=4 2/1=1"
    );
}

#[test]
fn a_long_stream_is_read_whole_with_a_late_decimal_comma() {
    let lines: String = (0..60_000).map(|at| format!("{};\"u {}\";{}\r\n", at / 100, at % 100, at % 5)).collect();
    let data = read_with(lines + "7;late;2,5", &ReadOptions::new()).unwrap();
    assert_eq!((data.rows().len(), data.columns().len()), (600, 101));
    assert_eq!(data.entries().map(|entry| entry.2).sum::<f64>(), 120_002.5);
}

proptest! {
    #[test]
    fn numbers_read_back_exactly(short in -999_999_999..999_999_999i64, decimals in 0..9usize, any in prop::num::f64::NORMAL) {
        let short = format!("{:.decimals$}", short as f64 / 1e5);
        let data = table(&format!("a,b\n{short},{any:e}\n0.5,1\n")).unwrap();
        prop_assert_eq!(data.observed().unwrap().values()[..2].to_vec(), [short.parse().unwrap(), any]);
    }
}

proptest::proptest! {
    /// Quotes round the ids send every line to the general reader.
    #[test]
    fn plain_lines_read_as_quoted_ones_do(
        entries in proptest::collection::vec((0..24u32, 0..9u32, -9000..9000i32, 0..4usize), 60..90),
        separator in proptest::sample::select(vec![",", "\t", "::", " ", ";"]),
        ending in proptest::sample::select(vec!["\n", "\r\n"]),
    ) {
        let read = |quote: &str| {
            let line = |&(row, column, number, style): &(u32, u32, i32, usize)| {
                let value = [format!("{number}"), format!("{number}.25"), format!("{number}.5e-3"), format!("{}", f64::from(number) / 7.0)];
                let row = format!("{}{}", ["", "0", "1234567", "u", "é", "7.0"][row as usize % 6], row / 6);
[format!("{quote}{row}{quote}"), (column * 1111).to_string(), value[style].clone(), "77".into()].join(separator) + ending
            };
            let options = mc_io::ReadOptions::new().with_layout(mc_io::Layout::Triplets).with_missing("5");
            let source = mc_io::Source::from_bytes("in", entries.iter().map(line).collect::<String>());
            let data = mc_io::Dataset::read(source, &options).unwrap();
            data.entries().map(|(row, column, value)| (data.rows().get(row).into_owned(), column, value)).collect::<Vec<_>>()
        };
        proptest::prop_assert_eq!(read(""), read("\""));
    }
}
