//! Mutated files must give data or an error, and never a panic.
//!
//! Each test tries a few hundred seeded mutations. With `FUZZ_SECONDS` set it goes on for that long, and keeps the
//! input that it is reading in `target/tmp`, where a hang or a runaway allocation leaves it to be found.

use flate2::write::GzEncoder;
use mc_io::internal::lists::{Listing, NewPeople};
use mc_io::{Dataset, LabelledModel, Output, Picture, Query, ReadOptions, Source};
use mc_linalg::{Mat, Random};
use mc_model::Model;
use std::io::{Cursor, Read, Write};
use std::time::Instant;

const TABLE: &str =
    "Rain\r\n\r\ntown;\"a;b\";day;c\r\nAlby;1,5;2020-01-02;NA\r\nBrig;2;2020-01-03;7\r\n\"C\"\"\";;;-1e3\r\n";
const ENTRIES: &str = "user,film,stars\na,x,1\na,y,2\nb,x,3.5\nb,z,4\nc,y,5\n";
const CLICKS: &str = "a,x\na,y\nb,x\n";
const EVENTS: &str = ",time,user,event,film\n0,2020-01-02,7,view,x\n1,2020-01-03,7,buy,y\n";
const GRID: &str = "user,x,y,z\n7,1,,2\n9,,3,\n";
const PRIZE: &str = "1:\n14,3,2005-09-06\n8,5,2005-05-13\n2:\n8,4,2005-10-19\n";
const GROUPED: &str =
    ",x,x,y\nyear,2021,2022,2021\nshop,,,\n# 1,1,2,99\nb,2,,0\nc,3,1,2\nd,1,2,3\nTotal,7,5,9\n,,,\nSource: us\n";
const TOKENS: &[&str] = &[
    "\"",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "::",
    "-",
    "0",
    "1",
    "9",
    ".",
    "e308",
    "NaN",
    "inf",
    "4294967295",
    "65536",
    "99999999999999999999",
    "\u{feff}",
    "\u{a0}",
    "é",
    "\0",
    "(",
    ")",
    "[",
    "{",
    "<",
    "%",
    "XFD1048576",
];

fn mutated(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..=random.below(4) {
        let mut below = |limit: usize| random.below(limit as u64) as usize;
        let start = below(bytes.len() + 1);
        let (end, token) = (bytes.len().min(start + below(12)), TOKENS[below(TOKENS.len())].as_bytes());
        match below(12) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].repeat(below(40)))),
            3 | 4 => drop(bytes.splice(start..start, token.iter().copied())),
            5..8 => bytes[start..].iter_mut().zip(token).for_each(|(byte, new)| *byte = *new),
            8 => bytes[start..end].fill([0, 0x7f, 0xff][below(3)]),
            _ => bytes[start..].iter_mut().take(1).for_each(|byte| *byte ^= 1 << below(8)),
        }
    }
    bytes
}

fn fuzz(name: &str, mut input: impl FnMut(&mut Random) -> Vec<u8>, read: impl Fn(Source) -> mc_io::Result<()>) {
    let seconds: Option<f64> = std::env::var("FUZZ_SECONDS").ok().map(|seconds| seconds.parse().unwrap());
    let (started, mut random) = (Instant::now(), Random::new(0, name));
    let (mut accepted, mut refused, mut slowest) = (0, 0, 0.0f64);
    while seconds.map_or(accepted + refused < 400, |seconds| started.elapsed().as_secs_f64() < seconds) {
        let (bytes, began) = (input(&mut random), Instant::now());
        if seconds.is_some() {
            std::fs::write(format!("{}/fuzz-{name}", env!("CARGO_TARGET_TMPDIR")), &bytes).unwrap();
        }
        *if read(Source::from_bytes(name, bytes)).is_ok() { &mut accepted } else { &mut refused } += 1;
        slowest = slowest.max(began.elapsed().as_secs_f64());
    }
    println!("{name}: {accepted} accepted, {refused} refused, the slowest in {slowest:.2} s");
    assert!(accepted > 0 && refused > 0, "the mutations are too wild or too tame");
}

fn one_of(sound: &[impl AsRef<[u8]>], random: &mut Random) -> Vec<u8> {
    mutated(sound[random.below(sound.len() as u64) as usize].as_ref(), random)
}

/// Reads data, and writes it back if that is cheap.
fn round_trip(source: Source) -> mc_io::Result<()> {
    let data = Dataset::read(source, &ReadOptions::new())?;
    let (rows, columns) = data.observed()?.shape();
    if rows * columns > 10_000 {
        return Ok(());
    }
    data.write_filled(&mut Output::from_writer("out.csv", std::io::sink()), |_, _| Some(1.0))
}

fn written(name: &str, write: impl FnOnce(&mut Output) -> mc_io::Result<()>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::create(folder.path().join(name)).unwrap();
    write(&mut output).and_then(|()| output.finish()).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

fn table_as(name: &str) -> Vec<u8> {
    let table = Dataset::read_table(Source::from_bytes("table", TABLE), &ReadOptions::new()).unwrap();
    written(name, |output| table.write_filled(output, |_, _| None))
}

fn model() -> LabelledModel {
    let data = Dataset::read(Source::from_bytes("entries", ENTRIES), &ReadOptions::new()).unwrap();
    let settings = mc_model::Settings::new().with_rank(1);
    LabelledModel::of(Model::fit_with(&data.observed().unwrap(), &settings).unwrap(), &data).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn delimited_text() {
    let utf16: Vec<u8> = format!("\u{feff}{TABLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [TABLE, ENTRIES, PRIZE, GROUPED, "1::2::3::9\n2::2::4::9\n", " 1  2.5 ?\n 3  4.0 5\n"];
    let sound = [&texts.map(str::as_bytes)[..], &[&utf16]].concat();
    fuzz("text", |random| one_of(&sound, random), round_trip);
}

#[test]
fn queries() {
    let (model, sound) = (model(), [ENTRIES, "a x\nb z\n", "x,y,z\n1,,3\n"]);
    let read = |source| match Query::read(source, &ReadOptions::new(), &model)? {
        Query::Pairs(pairs) => pairs.for_each(|_, _| Ok(())),
        _ => Ok(()),
    };
    fuzz("query", |random| one_of(&sound, random), read);
}

#[test]
fn matrix_market() {
    let sound = [
        "coordinate real general\n% note\n3 4 3\n1 1 2.5\n3 4 -1\n2 2 7\n",
        "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
        "array integer skew-symmetric\n3 3\n1\n2\n3\n",
    ];
    let banner = b"%%MatrixMarket matrix ";
    fuzz("market", |random| [&banner[..], &one_of(&sound, random)].concat(), round_trip);
}

#[test]
fn numpy_arrays() {
    let sound = table_as("table.npy");
    fuzz("npy", |random| mutated(&sound, random), round_trip);
}

#[test]
fn gzip_streams() {
    let input = |random: &mut Random| match random.below(2) {
        0 => gzip(&mutated(TABLE.as_bytes(), random)),
        _ => mutated(&gzip(ENTRIES.as_bytes()), random),
    };
    fuzz("gzip", input, round_trip);
}

#[test]
fn a_stream_that_expands_without_end_is_refused() {
    struct Endless(Cursor<Vec<u8>>);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.set_position(self.0.position() % self.0.get_ref().len() as u64);
            self.0.read(buffer)
        }
    }
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(format!("1,2{}\n", " ".repeat(20_000)).repeat(50).as_bytes()).unwrap();
    let source = Source::from_reader("endless.gz", Endless(Cursor::new(encoder.finish().unwrap())));
    let message = round_trip(source).unwrap_err().to_string();
    assert!(message.contains("expands"), "{message}");
}

/// A sheet with all that the editor must mind: styles, each sort of formula, merges, and cells without names.
const TANGLED_SHEET: &str = r#"<worksheet><cols><col min="2" max="3" style="1"/></cols><sheetData>
<row r="1" spans="1:3"><c r="A1"><v>1.5</v></c><c r="B1"><f t="shared" ref="B1:C2" si="0">A1*2</f><v>3</v></c></row>
<row s="1" customFormat="1"><c><v>2.5</v></c><c/><c t="e"><f t="shared" si="0"/><v>#N/A</v></c></row><row r="4"/>
<row r="5"><c r="A5"><f t="array" ref="A5:B5">A1:B1</f><v>1.5</v></c><c r="C5"><v>7</v></c></row>
<row r="6"><c r="A6"><v>4</v></c><c r="B6" t="inlineStr"><is><t>NA</t></is></c></row>
</sheetData><mergeCells count="2"><mergeCell ref="C5:C6"/><mergeCell ref="A3:B3"/></mergeCells></worksheet>"#;

/// Reads a workbook, and gives it back with its gaps filled and with every number replaced.
fn edit(source: Source) -> mc_io::Result<()> {
    let data = Dataset::read_table(source, &ReadOptions::new())?;
    let (rows, columns) = data.observed()?.shape();
    if rows * columns > 10_000 {
        return Ok(());
    }
    let sink = |name| Output::from_writer(name, std::io::sink());
    data.write_filled(&mut sink("out.csv"), |_, _| Some(1.0))?;
    data.write_filled(&mut sink("out.xlsm"), |_, _| Some(1.0))?;
    data.write_values(&mut sink("out.xlsx"), |_, column, _| (column != 2).then_some(1.0))
}

/// Most mutations are made inside the archive, whose checksums would otherwise hide them from the XML parser.
#[test]
fn workbooks() {
    const SHEET: &str = "xl/worksheets/sheet1.xml";
    let sound = table_as("table.xlsx");
    let mut archive = zip::ZipArchive::new(Cursor::new(&sound)).unwrap();
    let names = [
        SHEET,
        "xl/sharedStrings.xml",
        "xl/workbook.xml",
        "xl/styles.xml",
        "xl/_rels/workbook.xml.rels",
        "_rels/.rels",
        "[Content_Types].xml",
    ];
    let parts = names.map(|name| (name, std::io::read_to_string(archive.by_name(name).unwrap()).unwrap()));
    let input = |random: &mut Random| {
        if random.below(10) == 0 {
            return mutated(&sound, random);
        }
        let chosen = if random.below(2) == 0 { SHEET } else { names[random.below(names.len() as u64) as usize] };
        let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in &parts {
            let bytes = if *name == SHEET && random.below(2) == 0 { TANGLED_SHEET } else { text }.as_bytes();
            writer.start_file(*name, options).unwrap();
            writer.write_all(&if *name == chosen { mutated(bytes, random) } else { bytes.to_vec() }).unwrap();
        }
        writer.finish().unwrap().into_inner()
    };
    fuzz("xlsx", input, round_trip);
    fuzz("edited-xlsx", input, edit);
}

#[test]
fn pictures() {
    let picture =
        |channels| Picture::new(vec![Mat::from_fn(9, 11, |row, column| (row * column) as f64); channels]).unwrap();
    let sound = [(1, "grey.png"), (3, "colour.png"), (1, "grey.jpg"), (3, "colour.jpg")]
        .map(|(channels, name)| written(name, |output| picture(channels).write(output)));
    fuzz("picture", |random| one_of(&sound, random), |source| Picture::read(source)?.gaps(None).map(drop));
}

#[test]
fn model_files() {
    fuzz_model(&model());
}

#[test]
fn ranker_files() {
    fuzz_model(&ranker());
}

fn ranker() -> LabelledModel {
    let data = Dataset::read_for_lists(Source::from_bytes("entries", ENTRIES), &ReadOptions::new()).unwrap();
    let model = Model::fit_with(&data.observed().unwrap(), &mc_model::Settings::new().for_lists()).unwrap();
    LabelledModel::of(model, &data).unwrap()
}

/// The header's length and the checksum are made good, so that mutations reach the checks behind them.
fn fuzz_model(labelled: &LabelledModel) {
    let sound = written("model", |output| labelled.write(output));
    let (header, data) = sound[8..].split_at(u64::from_le_bytes(*sound.first_chunk().unwrap()) as usize);
    let input = |random: &mut Random| {
        let (mut header, mut changed) = (header.to_vec(), data.to_vec());
        if random.below(2) == 0 {
            header = mutated(&header, random);
        } else {
            changed = mutated(data, random);
            changed.resize(data.len(), 0);
            let [old, new] = [data, &changed].map(|bytes| crc32fast::hash(bytes).to_string());
            header = String::from_utf8_lossy(&header).replace(&old, &new).into_bytes();
        }
        [&(header.len() as u64).to_le_bytes()[..], &header, &changed].concat()
    };
    fuzz("model", input, |source| {
        let labelled = LabelledModel::read(source)?;
        let (model, deviations) = (labelled.model(), labelled.model().deviations());
        for row in [0, 2, usize::MAX] {
            _ = (model.predict(row, 1), model.recommend(row, 2), deviations.get(row, 0), model.knows_column(row));
        }
        _ = model.lists(2).similar_to(&[0]);
        _ = model.new_row([(0, 2.0)]).map(|row| (row.predict(1), row.deviation(&deviations, 1)));
        Ok(())
    });
}

#[test]
fn files_for_lists() {
    let labelled = ranker();
    let options = ReadOptions::new();
    let input = |random: &mut Random| one_of(&[CLICKS, EVENTS, ENTRIES, GRID, PRIZE], random);
    fuzz("lists", input, |source| Dataset::read_for_lists(source, &options)?.observed().map(drop));
    fuzz("clicks", input, |source| Dataset::read(source, &options)?.observed().map(drop));
    fuzz("new-people", input, |source| NewPeople::read(source, &options, &labelled).map(drop));
    fuzz("among", input, |source| Listing::new(&labelled, 1, false).among(source, &options).map(drop));
}

#[test]
fn parquet() {
    let sound = [GROUPED, "user,film,stars\nann,up,5\nann,it,1\nbob,up,4\nbob,it,\n"].map(|text| {
        let table = Dataset::read_table(Source::from_bytes("in.csv", text), &ReadOptions::new()).unwrap();
        written("out.parquet", |output| table.write_filled(output, |_, _| None))
    });
    let give_back = |source| {
        let data = Dataset::read_table(source, &ReadOptions::new())?;
        data.write_filled(&mut Output::from_writer("out.parquet", std::io::sink()), |_, _| Some(1.0))
    };
    fuzz("parquet", |random| one_of(&sound, random), round_trip);
    fuzz("parquet-edited", |random| one_of(&sound, random), give_back);
}
