//! A file of rows and fields whose beginning has been understood.

use super::outline::Outline;
use super::traits::Unread;
use crate::cells::CellReader;

/// Records that may be a table, entries or a query.
#[derive(Debug)]
pub(crate) struct Grid {
    pub(crate) outline: Outline,
    pub(crate) cells: CellReader,
    pub(crate) body: Box<dyn Unread>,
    /// Where the fields come from, in words: between which separators, or from which sheet.
    pub(crate) origin: Option<String>,
    /// The name of the text's encoding, unless that is UTF-8.
    pub(crate) encoding: Option<&'static str>,
    pub(crate) warnings: Vec<String>,
}

impl Grid {
    /// How the file is being read, in words.
    pub(super) fn describe(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.origin.clone());
        if !self.outline.holds_entries && !self.outline.is_frame {
            notes.extend(self.outline.describe());
        }
        notes.extend(self.encoding.map(|encoding| format!("in {encoding}")));
        notes
    }
}
