//! The edits of a frame, column by column.

use super::traits::{Edits, Records};
use crate::error::Result;
use crate::records::Field;
use crate::source::{Cells, Texts};
use foldhash::HashMap;
use mc_model::table::MOST_LABELS;

/// The new cells of each column.
#[derive(Debug)]
pub(crate) struct Changes {
    pub(crate) columns: Vec<ColumnChanges>,
    /// Whether they replace no known cell.
    pub(crate) are_fills: bool,
}

/// The new cells of one column.
#[derive(Debug, Clone, Default)]
pub struct ColumnChanges {
    /// Their rows, in order.
    pub rows: Vec<usize>,
    /// What each becomes.
    pub cells: Cells,
}

impl Changes {
    /// Those that `edits` makes to a frame's records, which have this many fields.
    pub(crate) fn of(records: &mut dyn Records, edits: &mut dyn Edits, width: usize) -> Result<Self> {
        let mut changes = Self { columns: vec![ColumnChanges::default(); width], are_fills: true };
        let mut spellings = vec![Spellings::default(); width];
        while let Some(record) = records.next()? {
            for edit in edits.of(&record)? {
                let column = &mut changes.columns[edit.field];
                column.rows.push(record.line - 1);
                column.cells.push(edit.value.as_field());
                changes.are_fills &= edit.is_gap;
            }
            for (field, spellings) in spellings.iter_mut().enumerate() {
                spellings.note(record.field(field));
            }
        }
        for (column, spellings) in changes.columns.iter_mut().zip(&spellings) {
            spellings.restore(&mut column.cells);
        }
        Ok(changes)
    }
}

/// A model knows a label without its outer spaces. This has the column's first spelling of each.
#[derive(Clone, Default)]
struct Spellings(HashMap<String, String>);

impl Spellings {
    fn note(&mut self, field: Field<'_>) {
        if let Field::Label(own) = field
            && self.0.len() <= MOST_LABELS
            && !self.0.contains_key(&*field.text())
        {
            self.0.insert(field.text().into_owned(), own.to_owned());
        }
    }

    fn restore(&self, cells: &mut Cells) {
        let Cells::Texts(texts) = cells else { return };
        let mut restored = Texts::default();
        for label in texts.iter() {
            restored.push(label.map(|label| self.0.get(label).map_or(label, String::as_str)));
        }
        *texts = restored;
    }
}

impl ColumnChanges {
    /// The cells of the column once it is changed.
    pub(crate) fn applied_to(&self, before: &Cells) -> Cells {
        let mut after = Cells::default();
        let mut changed = self.rows.iter().enumerate().peekable();
        for row in 0..before.len() {
            let change = changed.next_if(|&(_, &at)| at == row);
            after.push(change.map_or(before.field(row), |(place, _)| self.cells.field(place)));
        }
        after
    }
}
