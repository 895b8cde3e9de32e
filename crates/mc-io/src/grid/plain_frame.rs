//! The commonest row of a large frame of entries: two ids that have been met before, and perhaps a finite number.

use super::traits::{EntryFields, Interned};
use crate::cells::{Cell, CellReader};
use crate::entries::CLICK;
use crate::labels::Interner;
use crate::records::Field;
use crate::source::{Cells, Frame};
use foldhash::HashMap;

/// The indices that the cells of the two columns of ids have been found to have.
#[derive(Default)]
pub(super) struct KnownCells([Indices; 2]);

#[derive(Default)]
struct Indices {
    /// By the place of the label.
    of_labels: Vec<Option<u32>>,
    /// By the bits of the number, for those that are not small and whole.
    of_numbers: HashMap<u64, u32>,
}

impl KnownCells {
    /// The next stretch of rows has labels of its own.
    pub(super) fn forget_labels(&mut self) {
        self.0.iter_mut().for_each(|indices| indices.of_labels.clear());
    }

    /// Adds the entries from this row and line on, up to the first that the general reader must look at. That would
    /// read the others in the same way. Returns their number.
    pub(super) fn take(
        &mut self,
        frame: &Frame,
        (first_row, first_line): (usize, usize),
        fields: EntryFields,
        cells: &CellReader,
        found: &mut Interned,
    ) -> usize {
        let [rows, columns] = fields.ids.map(|field| &frame.columns[field]);
        let values = match fields.value.map(|field| (field, &frame.columns[field])) {
            None => None,
            Some((field, Cells::Numbers(numbers))) => Some((field, numbers)),
            Some(_) => return 0,
        };
        let [of_rows, of_columns] = &mut self.0;
        let mut entry = |at: usize, found: &Interned| {
            let value = match values.map(|(field, numbers)| cells.number(field, numbers[at])) {
                None => CLICK,
                Some(Cell::Number(value)) if value.is_finite() => value,
                Some(_) => return None,
            };
            Some(((of_rows.get(rows, at, &found.rows)?, of_columns.get(columns, at, &found.columns)?), value))
        };
        let mut at = first_row;
        while at < frame.rows
            && !found.entries.is_due_a_check()
            && let Some((cell, value)) = entry(at, found)
        {
            found.entries.push(cell, value, first_line + (at - first_row));
            at += 1;
        }
        at - first_row
    }
}

impl Indices {
    /// The index of the id in one row, if it has been met in this very spelling.
    #[inline(always)]
    fn get(&mut self, cells: &Cells, row: usize, ids: &Interner) -> Option<u32> {
        match cells {
            Cells::Numbers(numbers) => {
                let (number, whole) = (numbers[row], numbers[row] as u32);
                let small = if f64::from(whole) == number { ids.known_number(whole as usize) } else { None };
                small.or_else(|| self.of_other_number(number, ids))
            }
            Cells::Texts(texts) => {
                if self.of_labels.is_empty() {
                    self.of_labels = vec![None; texts.label_count()];
                }
                let place = texts.places[row] as usize;
                let index = self.of_labels.get_mut(place)?;
                if index.is_none() {
                    *index = ids.known(texts.label(place)?.as_bytes());
                }
                *index
            }
            Cells::Truths(_) | Cells::Opaque => None,
        }
    }

    fn of_other_number(&mut self, number: f64, ids: &Interner) -> Option<u32> {
        if let Some(&index) = self.of_numbers.get(&number.to_bits()) {
            return Some(index);
        }
        if number.is_nan() {
            return None;
        }
        let index = ids.known(Field::Number(number).text().as_bytes())?;
        self.of_numbers.insert(number.to_bits(), index);
        Some(index)
    }
}
