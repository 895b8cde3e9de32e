//! Delimited text: bytes to records, records to cells, and cells to a table or to entries.

pub(crate) mod cells;
mod columns;
mod digits;
pub(crate) mod entries;
pub(crate) mod layout;
mod outline;
mod plain;
pub(crate) mod records;
mod rewrite;
mod separator;
pub(crate) mod table;

pub(crate) use outline::Outline;
pub(crate) use separator::Row;

use crate::error::quoted;
use crate::source::foreign_text;
use crate::workbook::Workbook;
use crate::{Decimal, Error, ReadOptions, Result, Source};
use cells::CellReader;
use encoding_rs::Encoding;

/// The bytes that a file is judged by, unless its lines are so long that more are needed.
const SAMPLE_BYTES: usize = 256 << 10;
const SAMPLE_LINES: usize = 8;

/// A text file whose beginning has been understood.
pub(crate) struct Text {
    pub(crate) source: Source,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) outline: Outline,
    pub(crate) cells: CellReader,
    /// The workbook whose sheet this text stands for.
    pub(crate) workbook: Option<Workbook>,
    pub(crate) warnings: Vec<String>,
}

impl Text {
    /// `source` has been decoded, from `encoding` if that is known.
    pub(crate) fn open(mut source: Source, encoding: Option<&'static Encoding>, options: &ReadOptions) -> Result<Self> {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let mut length = SAMPLE_BYTES;
        while length < records::MAX_RECORD_BYTES
            && source.peek(length)?.len() == length
            && source.peek(length)?.split(is_break).count() < 2 * SAMPLE_LINES
        {
            length *= 4;
        }
        let name = source.name.clone();
        let head = source.peek(length)?;
        let whole = head.len() < length;
        let head = if whole {
            head
        } else {
            &head[..head.iter().rposition(is_break).ok_or_else(|| records::too_long(&name, 1))?]
        };

        if let Some(position) = encoding.is_none().then(|| foreign_text(head)).flatten() {
            let cause = "this text is not UTF-8, and does not look like Windows-1252; save the file as UTF-8, or give --encoding, such as windows-1251, gbk, shift_jis, euc-kr or windows-1252";
            return Err(
                Error::new(&name, cause).at_line(1 + head[..position].iter().filter(|&&byte| byte == b'\n').count())
            );
        }
        let cells = CellReader::new(options);
        let outline =
            Outline::of(head, whole, options, &cells).ok_or_else(|| Error::new(&name, "there is no data in it"))?;
        Ok(Self { source, encoding, outline, cells, workbook: None, warnings: Vec::new() })
    }

    pub(crate) fn of_workbook(self, workbook: Workbook, options: &ReadOptions) -> Self {
        let warnings = Vec::from_iter(workbook.doubt().filter(|_| options.sheet.is_none()));
        Self { workbook: Some(workbook), warnings, ..self }
    }

    /// How the file is being read, in words.
    pub(crate) fn describe(&self) -> Vec<String> {
        let outline = &self.outline;
        let notes = [
            match &self.workbook {
                Some(workbook) => Some(format!("from the sheet {}", quoted(&workbook.sheet().name))),
                None => (outline.width > 1).then(|| format!("separated by {}", outline.separator.plural())),
            },
            Some(if outline.header.is_some() { "with a header" } else { "with no header" }.to_owned()),
            outline.titled.then(|| "under a title".to_owned()),
            self.encoding
                .filter(|&encoding| encoding != encoding_rs::UTF_8)
                .map(|encoding| format!("in {}", encoding.name())),
        ];
        notes.into_iter().flatten().collect()
    }
}

pub(crate) fn describe_decimal(cells: &CellReader) -> Option<String> {
    (cells.decimal() == Decimal::Comma).then(|| "with decimal commas".to_owned())
}
