//! The cells of a matrix that hold no number, and yet are not plain gaps. Only a workbook has any.

use crate::records::{Record, Value};

#[derive(Debug, Clone, Default)]
pub(crate) struct Holes {
    /// The row and the column of each [blank](Value::Blank), in order.
    blanks: Vec<(usize, usize)>,
    /// How many formulas give a gap, and the line of the first.
    formulas: usize,
    first_line: Option<usize>,
}

impl Holes {
    /// Notes a field that reads as a gap, with its row and column in the matrix. They must come in order.
    #[inline]
    pub(super) fn note(&mut self, record: &Record<'_>, field: usize, cell: (usize, usize)) {
        match record.value(field) {
            Some(Value::Blank) => self.blanks.push(cell),
            Some(Value::Formula(_)) => {
                self.formulas += 1;
                self.first_line.get_or_insert(record.line);
            }
            _ => {}
        }
    }

    pub(crate) fn is_blank(&self, row: usize, column: usize) -> bool {
        self.blanks.binary_search(&(row, column)).is_ok()
    }

    pub(crate) fn blank_count(&self) -> usize {
        self.blanks.len()
    }

    pub(super) fn warning(&self) -> Option<String> {
        let line = self.first_line?;
        Some(format!(
            "gaps that are formulas' results, which are not filled in a workbook: {}, the first on line {line}; \
             clear them, or write CSV",
            self.formulas
        ))
    }
}
