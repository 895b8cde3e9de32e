//! Passing over a workbook's sheet of data, and giving the workbook back with new numbers in it.

use super::sheet::Sheet;
use super::write::write_sheets;
use crate::error::Result;
use crate::grid::{Document, Edits, Records, Unread};
use crate::output::Output;
use crate::records::{Record, Value};
use std::ops::Range;
use std::sync::Arc;

/// The values of every sheet. Formats and formulas are not kept.
#[derive(Debug, Clone)]
pub(super) struct Workbook {
    sheets: Arc<[Sheet]>,
    /// The sheet that holds the data, and the columns of it that are in use.
    chosen: usize,
    columns: Range<usize>,
}

impl Workbook {
    pub(super) fn new(sheets: Vec<Sheet>, chosen: usize) -> Self {
        Self { columns: sheets[chosen].used_columns(), sheets: sheets.into(), chosen }
    }

    pub(super) fn sheet(&self) -> &Sheet {
        &self.sheets[self.chosen]
    }
}

impl Unread for Workbook {
    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(Rows { workbook: *self, next_row: 0 })
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        Ok(Arc::new(*self))
    }
}

impl Document for Workbook {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(self.clone()).stream()
    }

    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        let mut sheets = self.sheets.to_vec();
        let mut records = self.records();
        while let Some(record) = records.next()? {
            for edit in edits.of(&record)? {
                let column = self.columns.start + edit.field;
                sheets[self.chosen].set(record.line - 1, column, Value::Number(edit.number));
            }
        }
        write_sheets(&sheets, output)
    }
}

struct Rows {
    workbook: Workbook,
    next_row: usize,
}

impl Records for Rows {
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        let sheet = self.workbook.sheet();
        let row = self.next_row;
        self.next_row += 1;
        Ok((row < sheet.height()).then(|| sheet.record(row, self.workbook.columns.clone())))
    }
}
