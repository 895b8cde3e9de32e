//! Passing over delimited text, and giving it back with new values in some fields and every other byte as it was.

use super::plain::Plain;
use super::separator::declared;
use super::write::{start_writing, wants_tabs};
use crate::cells::CellReader;
use crate::error::{Error, Result};
use crate::grid::{Document, Edits, EntryFields, Interned, Outline, Records, Unread};
use crate::options::Separator;
use crate::output::Output;
use crate::records::{Field, Record, Scanner};
use crate::source::{Source, check_script, decode};
use mc_linalg::internal::ensure_memory;
use std::sync::Arc;

/// The memory that a table takes for each byte of its text. A cell is a few bytes, and 28 once it is an entry.
const MEMORY_PER_BYTE: f64 = 8.0;
const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Debug)]
pub(super) struct UnreadText {
    pub(super) source: Source,
    pub(super) separator: Separator,
    /// The number of lines at the top that may hold anything, such as a lone quote.
    pub(super) skipped: usize,
}

impl Unread for UnreadText {
    fn likely_count(&self, outline: &Outline) -> usize {
        self.source.length.map_or(0, |bytes| outline.lines_in(bytes))
    }

    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(Scanner::streaming(self.source, self.separator).without_quotes_in(self.skipped))
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        let Self { source, separator, skipped } = *self;
        let name = source.name.clone();
        let was_decoded = source.encoding.is_some();
        let mut doubt = None;
        let (text, is_windows_1252) = match String::from_utf8(source.into_bytes()?) {
            Ok(text) => (text, false),
            Err(error) => {
                doubt = check_script(&name, error.as_bytes())?;
                (decode(error.as_bytes()).into_owned(), true)
            }
        };
        ensure_memory(|| "this table".into(), MEMORY_PER_BYTE * text.len() as f64)
            .map_err(|error| Error::new(&name, error))?;
        let wants_mark = is_windows_1252 || was_decoded;
        Ok(Arc::new(Text { name, text, separator, skipped, is_windows_1252, doubt, wants_mark }))
    }
}

impl Records for Scanner<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        Scanner::next(self)
    }

    fn take_plain_entries(&mut self, outline: &Outline, fields: EntryFields, cells: &CellReader, found: &mut Interned) {
        let Some(plain) = Plain::new(outline, cells) else { return };
        match (fields.ids, fields.value) {
            ([0, 1], None) => self.offer(|bytes, line| plain.take_click(bytes, line, found)),
            ([0, 1], Some(2)) => self.offer(|bytes, line| plain.take(bytes, line, found)),
            _ => {}
        }
    }
}

/// A file as it was typed.
#[derive(Debug)]
struct Text {
    name: String,
    text: String,
    separator: Separator,
    skipped: usize,
    is_windows_1252: bool,
    /// A warning that it may be in another encoding than that.
    doubt: Option<String>,
    /// Whether Excel would need a byte-order mark to read this text as UTF-8.
    wants_mark: bool,
}

impl Document for Text {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(Scanner::over(&self.name, self.text.as_bytes(), self.separator).without_quotes_in(self.skipped))
    }

    fn notes(&self) -> Vec<String> {
        if self.is_windows_1252 { vec!["in Windows-1252".to_owned()] } else { Vec::new() }
    }

    fn warnings(&self) -> Vec<String> {
        Vec::from_iter(self.doubt.clone())
    }

    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        if self.wants_mark && output.is_file() {
            output.put(BYTE_ORDER_MARK.as_bytes())?;
        }
        if wants_tabs(output) && self.separator != Separator::Tab {
            self.write_with_tabs(output, edits)
        } else {
            self.write_as_typed(output, edits)
        }
    }
}

impl Text {
    fn write_with_tabs(&self, output: &mut Output, all_edits: &mut dyn Edits) -> Result<()> {
        let declares_separator = declared(self.text.as_bytes()).is_some();
        let mut writer = start_writing(output);
        let mut spelled = String::new();
        let mut records = self.records();
        while let Some(record) = records.next()? {
            let mut edits = all_edits.of(&record)?.iter().peekable();
            if declares_separator && record.line == 1 {
                continue;
            }
            for field in 0..record.len() {
                match edits.next_if(|edit| edit.field == field) {
                    Some(edit) => {
                        edit.spell(&mut spelled);
                        writer.put(Field::Text(&spelled));
                    }
                    None => writer.put(record.field(field)),
                }
            }
            writer.end_row()?;
        }
        writer.finish()
    }

    fn write_as_typed(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        let bytes = self.text.as_bytes();
        let mut copied = 0;
        let mut spelled = String::new();
        let mut records = self.records();
        while let Some(record) = records.next()? {
            for edit in edits.of(&record)? {
                let Some(span) = record.span(edit.field) else { continue };
                edit.spell(&mut spelled);
                if self.needs_quotes(&spelled, edit.field) {
                    spelled = format!("\"{}\"", spelled.replace('"', "\"\""));
                }
                output.put(&bytes[copied..span.start])?;
                output.put(spelled.as_bytes())?;
                copied = span.end;
            }
        }
        output.put(&bytes[copied..])
    }

    /// Whether text would be read as several fields, or as the start of a comment, if it stood bare in this field.
    fn needs_quotes(&self, text: &str, field: usize) -> bool {
        let mark = self.separator.text().as_bytes()[0];
        let other_mark = if self.separator == Separator::Spaces { b'\t' } else { mark };
        let is_special = |byte: u8| byte == mark || byte == other_mark || matches!(byte, b'"' | b'\n' | b'\r');
        text.bytes().any(is_special) || (field == 0 && text.starts_with('#'))
    }
}
