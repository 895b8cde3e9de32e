//! The commonest line of a large file, read in one pass: two ids and perhaps a value, with nothing odd about them.

use crate::cells::{Cell, CellReader, leading_digits, leading_number};
use crate::entries::CLICK;
use crate::grid::{Interned, Outline};
use crate::labels::Interner;
use crate::records::skip_to_any;

/// The value comes after the two ids.
const VALUE_FIELD: usize = 2;

/// The form of a file's lines.
pub(super) struct Plain<'a> {
    separator: &'a [u8],
    decimal_mark: u8,
    fields: usize,
    totals_line: Option<usize>,
    cells: &'a CellReader,
}

impl<'a> Plain<'a> {
    /// `None` if the separator could be taken for a decimal mark.
    pub(super) fn new(outline: &Outline, cells: &'a CellReader) -> Option<Self> {
        let separator = outline.separator?.text().as_bytes();
        let decimal_mark = cells.decimal_mark();
        let plain = Self { separator, decimal_mark, fields: outline.width, totals_line: outline.totals_line, cells };
        (separator[0] != decimal_mark).then_some(plain)
    }

    /// Adds the entry on the line that `bytes` begins with, and returns that line's length. `None` leaves the line to
    /// the general reader, which would read any line that this accepts in the same way.
    #[inline(always)]
    pub(super) fn take(&self, bytes: &[u8], line: usize, found: &mut Interned) -> Option<usize> {
        let (cell, rest) = self.ids(bytes, found)?;
        let from_value = self.past_separator(rest)?;
        let (value, rest) = leading_number(from_value, self.decimal_mark)?;
        let says_nothing_of_the_mark =
            || from_value[..from_value.len() - rest.len()].iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-'));
        let clear = self.cells.is_settled() || says_nothing_of_the_mark();
        let next_line = self.past_line(rest, VALUE_FIELD + 1)?;
        if !(clear && self.is_usual(line, found) && matches!(self.cells.number(VALUE_FIELD, value), Cell::Number(_))) {
            return None;
        }
        found.entries.push(cell, value, line);
        Some(bytes.len() - next_line.len())
    }

    /// The same for a line without a value.
    #[inline(always)]
    pub(super) fn take_click(&self, bytes: &[u8], line: usize, found: &mut Interned) -> Option<usize> {
        let (cell, rest) = self.ids(bytes, found)?;
        let next_line = self.past_line(rest, VALUE_FIELD)?;
        if !self.is_usual(line, found) {
            return None;
        }
        found.entries.push(cell, CLICK, line);
        Some(bytes.len() - next_line.len())
    }

    #[inline(always)]
    fn is_usual(&self, line: usize, found: &Interned) -> bool {
        Some(line) != self.totals_line && !found.entries.is_due_a_check()
    }

    /// The indices of the row and the column, and what follows them.
    #[inline(always)]
    fn ids<'b>(&self, bytes: &'b [u8], found: &Interned) -> Option<((u32, u32), &'b [u8])> {
        let (row, rest) = self.id(bytes, &found.rows)?;
        let (column, rest) = self.id(self.past_separator(rest)?, &found.columns)?;
        Some(((row, column), rest))
    }

    /// What follows the line, of which this many fields have been read.
    #[inline(always)]
    fn past_line<'b>(&self, mut rest: &'b [u8], fields_read: usize) -> Option<&'b [u8]> {
        for _ in fields_read..self.fields {
            rest = self.field(self.past_separator(rest)?)?.1;
        }
        let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = rest else { return None };
        Some(rest)
    }

    /// The index of an id that has been met before in this very spelling, and what follows.
    #[inline(always)]
    fn id<'b>(&self, bytes: &'b [u8], known: &Interner) -> Option<(u32, &'b [u8])> {
        let (number, length) = leading_digits(bytes);
        let ends_field = |&byte: &u8| byte == self.separator[0] || byte == b'\n' || byte == b'\r';
        if (1..8).contains(&length) && bytes.get(length).is_some_and(ends_field) && (length == 1 || bytes[0] != b'0') {
            return Some((known.known_number(number as usize)?, &bytes[length..]));
        }
        let (name, rest) = self.field(bytes).filter(|_| bytes[0] != b'#')?;
        Some((known.known_name(name)?, rest))
    }

    #[inline(always)]
    fn past_separator<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let (start, rest) = bytes.split_at_checked(self.separator.len())?;
        (start.first() == self.separator.first() && start.last() == self.separator.last()).then_some(rest)
    }

    /// A field that is not empty, and what follows. One that holds a quote or a tab ends there, and so fails later.
    #[inline(always)]
    fn field<'b>(&self, bytes: &'b [u8]) -> Option<(&'b [u8], &'b [u8])> {
        let length = skip_to_any(bytes, 0, [self.separator[0], b'\n', b'\r', b'"', b'\t']);
        (length > 0).then(|| bytes.split_at(length))
    }
}
