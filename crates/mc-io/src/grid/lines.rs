//! What the sampled lines show of their fields.

use super::outline::Outline;
use super::sample::{Row, mostly_numbers};
use crate::cells::Cell;
use foldhash::HashSet;

/// A field of ids may hold something else, such as a gap, in this percentage of the lines.
const ODD_IDS_PERCENT: usize = 5;
/// Ids repeat if at most this percentage of them are distinct.
const REPEATING_IDS_PERCENT: usize = 90;

/// The sampled lines that have all their fields.
pub(super) struct Lines<'a>(Vec<&'a Row>);

impl<'a> Lines<'a> {
    pub(super) fn of(outline: &'a Outline) -> Self {
        Self(outline.rows.iter().filter(|row| row.fields.len() >= outline.width).collect())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Whether no two lines say the same in this field.
    pub(super) fn all_differ(&self, field: usize) -> bool {
        self.distinct(&[field]) == self.count()
    }

    pub(super) fn hold_ids(&self, field: usize) -> bool {
        let is_id = |cell: Cell| cell == Cell::Word || cell.number().is_some_and(|number| number.fract() == 0.0);
        let odd = self.0.iter().filter(|row| !is_id(row.cell(field))).count();
        100 * odd <= ODD_IDS_PERCENT * self.0.len()
    }

    pub(super) fn hold_numbers(&self, field: usize) -> bool {
        mostly_numbers(self.0.iter().copied(), field)
    }

    pub(super) fn have_gaps(&self, field: usize) -> bool {
        self.0.iter().any(|row| row.cell(field) == Cell::Gap)
    }

    /// The number of different things that these fields say together.
    pub(super) fn distinct(&self, fields: &[usize]) -> usize {
        let said = self.0.iter().map(|row| fields.iter().map(|&field| row.field(field)).collect::<Vec<_>>());
        said.collect::<HashSet<_>>().len()
    }

    pub(super) fn repeat(&self, field: usize) -> bool {
        100 * self.distinct(&[field]) <= REPEATING_IDS_PERCENT * self.0.len()
    }
}
