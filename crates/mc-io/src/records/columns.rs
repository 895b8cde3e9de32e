//! A typed column, field by field.

use super::field::Field;
use crate::source::{Cells, Texts};

impl Cells {
    #[inline]
    pub(crate) fn field(&self, row: usize) -> Field<'_> {
        match self {
            Self::Numbers(numbers) if !numbers[row].is_nan() => Field::Number(numbers[row]),
            Self::Truths(truths) => truths[row].map_or(Field::EMPTY, Field::Bool),
            Self::Texts(texts) => texts.get(row).map_or(Field::EMPTY, Field::Label),
            Self::Numbers(_) | Self::Opaque => Field::EMPTY,
        }
    }

    /// Adds a cell. The first that is no gap sets the column's type, and one of another type then makes it all text.
    pub(crate) fn push(&mut self, field: Field<'_>) {
        let is_gap = field == Field::EMPTY;
        match (&mut *self, field) {
            (Self::Numbers(numbers), Field::Number(number)) => numbers.push(number),
            (Self::Numbers(numbers), _) if is_gap => numbers.push(f64::NAN),
            (Self::Truths(truths), Field::Bool(truth)) => truths.push(Some(truth)),
            (Self::Truths(truths), _) if is_gap => truths.push(None),
            (Self::Texts(texts), Field::Text(text) | Field::Label(text) | Field::Id(text)) => texts.push(Some(text)),
            (Self::Texts(texts), _) => texts.push((!is_gap).then(|| field.text()).as_deref()),
            _ => {
                *self = self.with_room_for(field);
                self.push(field);
            }
        }
    }

    /// Adds the cells of a later stretch of the same column.
    pub(crate) fn append(&mut self, later: Self) {
        match (&mut *self, &later) {
            (own, _) if own.len() == 0 => *own = later,
            (Self::Numbers(numbers), Self::Numbers(more)) => numbers.extend(more),
            _ => (0..later.len()).for_each(|row| self.push(later.field(row))),
        }
    }

    /// The same cells, in a type that also holds this field.
    fn with_room_for(&self, field: Field<'_>) -> Self {
        let has_only_gaps = (0..self.len()).all(|row| self.field(row) == Field::EMPTY);
        let mut cells = match field {
            Field::Number(_) if has_only_gaps => Self::Numbers(Vec::new()),
            Field::Bool(_) if has_only_gaps => Self::Truths(Vec::new()),
            _ => Self::Texts(Texts::default()),
        };
        (0..self.len()).for_each(|row| cells.push(self.field(row)));
        cells
    }
}
