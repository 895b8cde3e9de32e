//! Passing over delimited text, and giving it back with new numbers in some fields and every other byte as it was.

use super::plain::Plain;
use crate::cells::CellReader;
use crate::error::{Error, Result};
use crate::grid::{Document, Edits, Interned, Outline, Records, Unread};
use crate::options::Separator;
use crate::output::Output;
use crate::records::{Record, Scanner};
use crate::source::{Source, decode};
use mc_linalg::internal::ensure_memory;
use std::sync::Arc;

/// The memory that a table takes for each byte of its text. A cell is a few bytes, and 28 once it is an entry.
const MEMORY_PER_BYTE: f64 = 8.0;
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Debug)]
pub(super) struct UnreadText {
    pub(super) source: Source,
    pub(super) separator: Separator,
}

impl Unread for UnreadText {
    fn length(&self) -> Option<u64> {
        self.source.length
    }

    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(Scanner::streaming(self.source, self.separator))
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        let Self { source, separator } = *self;
        let name = source.name.clone();
        let was_decoded = source.encoding.is_some();
        let (text, is_windows_1252) = match String::from_utf8(source.into_bytes()?) {
            Ok(text) => (text, false),
            Err(error) => (decode(error.as_bytes()).into_owned(), true),
        };
        ensure_memory(|| "this table".into(), MEMORY_PER_BYTE * text.len() as f64)
            .map_err(|error| Error::new(&name, error))?;
        Ok(Arc::new(Text { name, text, separator, is_windows_1252, wants_mark: is_windows_1252 || was_decoded }))
    }
}

impl Records for Scanner<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        Scanner::next(self)
    }

    fn take_plain_entries(&mut self, outline: &Outline, cells: &CellReader, found: &mut Interned) {
        if let Some(plain) = Plain::new(outline, cells) {
            self.offer(|bytes, line| plain.take(bytes, line, found));
        }
    }
}

/// A file as it was typed.
#[derive(Debug)]
struct Text {
    name: String,
    text: String,
    separator: Separator,
    is_windows_1252: bool,
    /// Whether Excel would need a byte-order mark to read this text as UTF-8.
    wants_mark: bool,
}

impl Document for Text {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(Scanner::over(&self.name, self.text.as_bytes(), self.separator))
    }

    fn notes(&self) -> Vec<String> {
        if self.is_windows_1252 { vec!["in Windows-1252".to_owned()] } else { Vec::new() }
    }

    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        if self.wants_mark && output.is_file() {
            output.put(BYTE_ORDER_MARK.as_bytes())?;
        }
        let bytes = self.text.as_bytes();
        let numbers_may_hold_separator = matches!(self.separator, Separator::Comma | Separator::Spaces);
        let mut copied = 0;
        let mut number = String::new();
        let mut records = self.records();
        while let Some(record) = records.next()? {
            for edit in edits.of(&record)? {
                let Some(span) = record.span(edit.field) else { continue };
                edit.style.spell(edit.number, &mut number);
                if numbers_may_hold_separator && number.contains(self.separator.text()) {
                    number = format!("\"{number}\"");
                }
                output.put(&bytes[copied..span.start])?;
                output.put(number.as_bytes())?;
                copied = span.end;
            }
        }
        output.put(&bytes[copied..])
    }
}
