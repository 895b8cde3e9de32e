use mc_io::{Dataset, Layout, Output, ReadOptions, Source};

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/reading/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub(crate) fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> mc_io::Result<Dataset> {
    Dataset::read(Source::from_bytes("in", bytes), options)
}

pub(crate) fn read(bytes: impl Into<Vec<u8>>) -> Dataset {
    read_with(bytes, &ReadOptions::new()).unwrap()
}

pub(crate) fn as_table() -> ReadOptions {
    ReadOptions::new().with_layout(Layout::Table)
}

pub(crate) fn table(bytes: impl Into<Vec<u8>>) -> Dataset {
    read_with(bytes, &as_table()).unwrap()
}

pub(crate) fn refusal(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> String {
    read_with(bytes, options).unwrap_err().to_string()
}

pub(crate) fn shape(data: &Dataset) -> (usize, usize) {
    (data.rows().len(), data.columns().len())
}

/// Each entry as `row/column=value`.
pub(crate) fn cells(data: &Dataset) -> String {
    let cell = |(row, column, value)| format!("{}/{}={value}", data.rows().get(row), data.columns().get(column));
    data.observed().unwrap().iter().map(cell).collect::<Vec<_>>().join(" ")
}

/// Checks that one warning has all of `parts`.
#[track_caller]
pub(crate) fn assert_warns(data: &Dataset, parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(data.warnings().iter().any(has_all), "{parts:?} is not in {:?}", data.warnings());
}

#[track_caller]
pub(crate) fn assert_quiet(data: &Dataset) {
    assert!(data.warnings().is_empty(), "{:?}", data.warnings());
}

/// The bytes of the file `name`, with `fill` in the gaps.
pub(crate) fn written(
    data: &Dataset,
    name: &str,
    fill: impl Fn(usize, usize) -> Option<f64>,
) -> mc_io::Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let mut output = Output::create(&path)?;
    data.write_filled(&mut output, fill)?;
    output.finish()?;
    Ok(std::fs::read(path).unwrap())
}

/// The text of the file `name`, with 0.5 in the gaps.
pub(crate) fn filled(data: &Dataset, name: &str) -> String {
    String::from_utf8(written(data, name, |_, _| Some(0.5)).unwrap()).unwrap()
}
