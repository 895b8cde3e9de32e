//! What earlier data says about a file of the same kind.

use super::outline::Outline;
use crate::labels::Labels;

/// The ids of a data set or a model. A file of a few lines cannot show its header or its fields without them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KnownIds<'a> {
    pub(crate) rows: &'a Labels,
    pub(crate) columns: &'a Labels,
    /// What the data called its rows and its columns.
    pub(crate) headings: Option<&'a [String; 2]>,
}

impl KnownIds<'_> {
    /// The fields that are headed as the ids were, if there are two such.
    pub(super) fn fields_in(&self, outline: &Outline) -> Option<[usize; 2]> {
        let [rows, columns] = self.headings?;
        let fields = [outline.field_named(rows)?, outline.field_named(columns)?];
        (fields[0] != fields[1]).then_some(fields)
    }

    /// Whether this is one of the headings, in any case.
    pub(crate) fn is_heading(&self, text: &str) -> bool {
        let mut headings = self.headings.into_iter().flatten();
        !text.is_empty() && headings.any(|heading| heading.to_lowercase() == text.to_lowercase())
    }
}
