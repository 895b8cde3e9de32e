//! Making small workbooks part by part, and looking into those that are written.

use mc_io::{Dataset, Output, ReadOptions, Source};
use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

pub(crate) const SHEET: &str = "xl/worksheets/sheet1.xml";
pub(crate) const MAIN: &str = "xl/workbook.xml";
pub(crate) const LINKS: &str = "xl/_rels/workbook.xml.rels";
pub(crate) const TYPES: &str = "[Content_Types].xml";
pub(crate) const PLAIN_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
pub(crate) const LINK_TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// What every gap is filled with.
pub(crate) const FILL: f64 = 0.5;

/// The parts of an archive, by name.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Book(pub(crate) BTreeMap<String, Vec<u8>>);

impl Book {
    /// A workbook whose one sheet has this XML inside its `worksheet` element. The style 1 shows a date, and the
    /// style 2 a duration.
    pub(crate) fn of_xml(sheet: &str) -> Self {
        let link = |id: &str, kind: &str, target: &str| {
            format!(
                r#"<Relationships><Relationship Id="{id}" Type="{LINK_TYPES}/{kind}" Target="{target}"/></Relationships>"#
            )
        };
        let sheets = r#"<sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets>"#;
        let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs>"#;
        Self::default()
            .with(TYPES, &format!(r#"<Types><Override PartName="/{MAIN}" ContentType="{PLAIN_TYPE}"/></Types>"#))
            .with("_rels/.rels", &link("rId1", "officeDocument", MAIN))
            .with(MAIN, &format!(r#"<workbook xmlns:r="{LINK_TYPES}">{sheets}</workbook>"#))
            .with(LINKS, &link("rId1", "worksheet", "worksheets/sheet1.xml"))
            .with("xl/styles.xml", &format!("<styleSheet>{styles}</styleSheet>"))
            .with(SHEET, &format!("<worksheet>{sheet}</worksheet>"))
    }

    /// The same from lines of cells between bars. A cell is nothing, a number, text, or XML that goes on from its
    /// name: `><f>A1</f>`, or ` s="1"><v>2</v>`.
    pub(crate) fn of(lines: &[&str]) -> Self {
        let mut rows = String::new();
        for (line, number) in lines.iter().zip(1..) {
            rows += &format!(r#"<row r="{number}">"#);
            for (cell, letter) in line.split('|').zip('A'..).filter(|(cell, _)| !cell.is_empty()) {
                let rest = match cell.parse::<f64>() {
                    Ok(_) => format!("><v>{cell}</v>"),
                    Err(_) if cell.contains('>') => cell.to_owned(),
                    Err(_) => format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#),
                };
                rows += &format!(r#"<c r="{letter}{number}"{rest}</c>"#);
            }
            rows += "</row>";
        }
        Self::of_xml(&format!("<sheetData>{rows}</sheetData>"))
    }

    pub(crate) fn fixture(name: &str) -> Self {
        Self::unpacked(
            &std::fs::read(format!("{}/tests/fixtures/workbooks/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        )
    }

    pub(crate) fn unpacked(bytes: &[u8]) -> Self {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut book = Self::default();
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).unwrap();
            let name = part.name().unwrap().into_owned();
            part.read_to_end(book.0.entry(name).or_default()).unwrap();
        }
        book
    }

    pub(crate) fn with(mut self, part: &str, text: &str) -> Self {
        self.0.insert(part.to_owned(), text.into());
        self
    }

    /// Replaces text that must be there.
    pub(crate) fn changed(self, part: &str, old: &str, new: &str) -> Self {
        let text = self.part(part).to_owned();
        assert!(text.contains(old), "{old} is not in {text}");
        self.with(part, &text.replace(old, new))
    }

    /// Adds a part that the main one links to.
    pub(crate) fn with_linked(self, kind: &str, name: &str, text: &str) -> Self {
        let link = format!(r#"<Relationship Id="{kind}" Type="{LINK_TYPES}/{kind}" Target="{name}"/></Relationships>"#);
        let entry = format!(r#"<Override PartName="/xl/{name}" ContentType="{kind}"/></Types>"#);
        self.with(&format!("xl/{name}"), text)
            .changed(LINKS, "</Relationships>", &link)
            .changed(TYPES, "</Types>", &entry)
    }

    pub(crate) fn merged(self, areas: &[&str]) -> Self {
        let merges: String = areas.iter().map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
        let list = format!(r#"</sheetData><mergeCells count="{}">{merges}</mergeCells>"#, areas.len());
        self.changed(SHEET, "</sheetData>", &list)
    }

    pub(crate) fn part(&self, name: &str) -> &str {
        std::str::from_utf8(&self.0[name]).unwrap()
    }

    pub(crate) fn read_with(&self, options: &ReadOptions) -> mc_io::Result<Dataset> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &self.0 {
            writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            writer.write_all(bytes).unwrap();
        }
        Dataset::read_table(Source::from_bytes("in.xlsx", writer.finish().unwrap().into_inner()), options)
    }

    pub(crate) fn read(&self) -> Dataset {
        self.read_with(&ReadOptions::new()).unwrap()
    }

    /// Why it cannot be read.
    pub(crate) fn refusal(&self) -> String {
        self.read_with(&ReadOptions::new()).unwrap_err().to_string()
    }

    pub(crate) fn filled_as(&self, name: &str) -> Self {
        Self::unpacked(&filled(&self.read(), name))
    }

    pub(crate) fn filled(&self) -> Self {
        self.filled_as("out.xlsx")
    }

    pub(crate) fn filled_csv(&self) -> String {
        String::from_utf8(filled(&self.read(), "out.csv")).unwrap()
    }

    /// With every cell of the matrix replaced: by 11, 12 and so on in its first row, and by 21, 22 in its second.
    pub(crate) fn replaced(&self, options: &ReadOptions) -> Self {
        let data = self.read_with(options).unwrap();
        let number = |row: usize, column: usize, _| Some((10 * (row + 1) + column + 1) as f64);
        Self::unpacked(&written("out.xlsx", |output| data.write_values(output, number)))
    }

    #[track_caller]
    pub(crate) fn assert_has(&self, part: &str, text: &str) {
        assert!(self.part(part).contains(text), "{text} is not in {}", self.part(part));
    }
}

pub(crate) fn written(name: &str, write: impl FnOnce(&mut Output) -> mc_io::Result<()>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut output = Output::create(folder.path().join(name)).unwrap();
    write(&mut output).and_then(|()| output.finish()).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

pub(crate) fn filled(data: &Dataset, name: &str) -> Vec<u8> {
    written(name, |output| data.write_filled(output, |_, _| Some(FILL)))
}

/// Why a data set cannot be written under this name, as it is told before a fit.
pub(crate) fn refusal_to_write(data: &Dataset, name: &str) -> String {
    data.check_writable(&Output::from_writer(name, std::io::sink())).unwrap_err().to_string()
}

/// The matrix as lines of numbers, with `_` where none is known.
pub(crate) fn matrix(data: &Dataset) -> Vec<String> {
    let observed = data.observed().unwrap();
    let (rows, columns) = observed.shape();
    let cell = |row, column| observed.get(row, column).map_or("_".to_owned(), |number| number.to_string());
    (0..rows).map(|row| (0..columns).map(|column| cell(row, column)).collect::<Vec<_>>().join(" ")).collect()
}
