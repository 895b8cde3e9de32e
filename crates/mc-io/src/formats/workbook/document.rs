//! Passing over a workbook's sheet of data, and giving the workbook back with new values in it.

use super::area::{Area, Place};
use super::asides;
use super::calculation::{compute_on_opening, forget_chain};
use super::changes::Changes;
use super::edit::edited;
use super::kind::{Kind, has_macros};
use super::markup::Markup;
use super::package::Package;
use super::sheet::Sheet;
use super::xml::{Parsed, in_words};
use crate::error::{Error, Result};
use crate::grid::{Document, Edits, Records, Unread};
use crate::output::{Output, ending};
use crate::records::Record;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A workbook's file, and what was read of its sheet of data.
#[derive(Debug)]
pub(super) struct Contents {
    pub(super) archive: Vec<u8>,
    /// The sheet's part in the archive.
    pub(super) part: String,
    pub(super) sheet: Sheet,
    /// The cells that the records cover.
    pub(super) used: Area,
    pub(super) markup: Markup,
}

#[derive(Debug, Clone)]
pub(super) struct Workbook(Arc<Contents>);

impl Workbook {
    pub(super) fn new(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }

    /// The archive, as the kind of workbook that the output's name asks for. It is an error if it cannot be edited.
    fn package_for(&self, output: &Output) -> Result<Package<'_>> {
        if let Some(place) = self.0.markup.misplaced {
            return Err(uneditable(output, &format!("its cell {place} is listed out of order")));
        }
        let mut package = Package::open(&self.0.archive).map_err(|cause| uneditable(output, &cause))?;
        let ending = ending(output.name());
        let Some(kind) = Kind::of_ending(&ending) else { return Ok(package) };
        if !kind.allows_macros() && has_macros(&mut package).map_err(|cause| uneditable(output, &cause))? {
            return Err(output.error(format!(
                "the workbook has macros, which an .{ending} file cannot hold; write .xlsm to keep them, or CSV"
            )));
        }
        kind.give_to(&mut package).map_err(|cause| uneditable(output, &cause))?;
        Ok(package)
    }

    fn changes(&self, edits: &mut dyn Edits) -> Result<Changes> {
        let Contents { sheet, used, markup, .. } = &*self.0;
        let mut values = BTreeMap::new();
        let mut only_gaps = true;
        let mut records = self.records();
        while let Some(record) = records.next()? {
            for edit in edits.of(&record)? {
                let place = Place { row: record.line - 1, column: used.columns.start + edit.field };
                values.insert(place, edit.value.clone());
                only_gaps &= edit.is_gap;
            }
        }
        Ok(if only_gaps {
            Changes::filling(values, sheet, markup, used)
        } else {
            Changes::replacing(values, markup, used)
        })
    }

    fn with_changes(&self, mut package: Package<'_>, changes: &Changes) -> Parsed<Vec<u8>> {
        if !changes.cells.is_empty() {
            let xml = edited(&package.read(&self.0.part)?, changes)?;
            package.replace(&self.0.part, xml);
            compute_on_opening(&mut package)?;
        }
        if changes.removes_formulas {
            forget_chain(&mut package)?;
        }
        package.into_bytes().map_err(in_words)
    }
}

fn uneditable(output: &Output, cause: &str) -> Error {
    output.error(format!("the workbook cannot be edited, since {cause}; save it again in a spreadsheet, or write CSV"))
}

impl Unread for Workbook {
    fn stream(self: Box<Self>) -> Box<dyn Records> {
        Box::new(Rows { contents: self.0, next_row: 0 })
    }

    fn keep(self: Box<Self>) -> Result<Arc<dyn Document>> {
        Ok(Arc::new(*self))
    }
}

impl Document for Workbook {
    fn records(&self) -> Box<dyn Records + '_> {
        Box::new(self.clone()).stream()
    }

    fn notes(&self) -> Vec<String> {
        asides::describe(&self.0.sheet)
    }

    fn check_editable(&self, output: &Output) -> Result<()> {
        self.package_for(output).map(drop)
    }

    fn write_edited(&self, output: &mut Output, edits: &mut dyn Edits) -> Result<()> {
        let package = self.package_for(output)?;
        let changes = self.changes(edits)?;
        let bytes = self.with_changes(package, &changes).map_err(|cause| uneditable(output, &cause))?;
        output.put(&bytes)
    }
}

struct Rows {
    contents: Arc<Contents>,
    next_row: usize,
}

impl Records for Rows {
    fn next(&mut self) -> Result<Option<Record<'_>>> {
        let Contents { sheet, used, .. } = &*self.contents;
        let row = self.next_row;
        self.next_row += 1;
        Ok((row < used.rows.end).then(|| sheet.record(row, used.columns.clone())))
    }
}
