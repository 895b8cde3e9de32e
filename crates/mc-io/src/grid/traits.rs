//! What a format of rows and fields provides.

use super::outline::Outline;
use crate::cells::{CellReader, Style};
use crate::entries::Collected;
use crate::error::Result;
use crate::labels::Interner;
use crate::output::Output;
use crate::records::{Field, Record, Value};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A file of which only the beginning has been looked at.
pub(crate) trait Unread: Debug + Send {
    /// How many records to make room for.
    fn likely_count(&self, _: &Outline) -> usize {
        0
    }

    /// Its records, in one pass.
    fn stream(self: Box<Self>) -> Box<dyn Records>;

    /// The same, for a reader of only these fields. A format that can pass over the others leaves them empty.
    fn stream_only(self: Box<Self>, _fields: &[usize]) -> Box<dyn Records> {
        self.stream()
    }

    /// All of it, for several passes and for writing back.
    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>>;
}

/// One pass over a file's records.
pub(crate) trait Records {
    fn next(&mut self) -> Result<Option<Record<'_>>>;

    /// Adds to `found` as many of the next records as the format has a faster way to read.
    fn take_plain_entries(&mut self, _: &Outline, _: EntryFields, _: &CellReader, _found: &mut Interned) {}
}

/// Where an entry is in its record.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EntryFields {
    /// The fields of the row and the column.
    pub(crate) ids: [usize; 2],
    /// A click has none.
    pub(crate) value: Option<usize>,
}

/// The entries so far, by the indices of their ids.
#[derive(Default)]
pub(crate) struct Interned {
    pub(crate) rows: Interner,
    pub(crate) columns: Interner,
    pub(crate) entries: Collected,
    /// Some of the new ids that are not UTF-8, a line each.
    pub(crate) legacy_text: Vec<u8>,
}

/// A whole file in memory.
pub(crate) trait Document: Debug + Send + Sync + RefUnwindSafe {
    fn records(&self) -> Box<dyn Records + '_>;

    /// What reading all of it showed about its form, in words.
    fn notes(&self) -> Vec<String> {
        Vec::new()
    }

    /// What it showed that the user should look at.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Checks what can be known beforehand of whether it can be written to this output in its own format.
    fn check_editable(&self, _output: &Output) -> Result<()> {
        Ok(())
    }

    /// Writes it in its own format, with each record's edits and no other change.
    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()>;
}

/// The changes to a document.
pub(crate) trait Edits {
    /// Those of the next record, in the order of their fields.
    fn of(&mut self, record: &Record<'_>) -> Result<&[Edit<'_>]>;
}

/// A new value for a field.
pub(crate) struct Edit<'a> {
    pub(crate) field: usize,
    pub(crate) value: Value,
    /// Whether the field is a gap. Edits that only fill gaps leave a workbook's formulas and merged ranges alone.
    pub(crate) is_gap: bool,
    /// How its column spells numbers.
    pub(crate) style: &'a Style,
}

impl Edit<'_> {
    /// Replaces `text` with the value, as a format without types has it.
    pub(crate) fn spell(&self, text: &mut String) {
        match &self.value {
            Value::Number(number) => self.style.spell(*number, text),
            label => *text = label.as_field().text().into_owned(),
        }
    }
}

/// Writes a new file, field by field.
pub(crate) trait RowWriter {
    /// Whether the format tells numbers from text.
    fn has_types(&self) -> bool;

    /// Whether its first row names the columns, and every other is data. It then has no room for titles or notes.
    fn is_columnar(&self) -> bool {
        false
    }

    fn put(&mut self, field: Field<'_>);

    fn end_row(&mut self) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<()>;
}
