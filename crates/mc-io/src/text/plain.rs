//! The commonest line of a large file, read in one pass: two whole numbers and a value, with nothing odd about them.

use super::cells::plain_number;
use super::records::skip_to_any;

/// The form of a file's lines.
pub(super) struct Plain<'a> {
    pub(super) separator: &'a [u8],
    pub(super) decimal_mark: u8,
    pub(super) fields: usize,
}

impl Plain<'_> {
    /// The ids and the value of the line that `bytes` begins with, and its length. `None` leaves the line to the
    /// general reader, which would read any line that this accepts in the same way.
    #[inline(always)]
    pub(super) fn entry(&self, bytes: &[u8]) -> Option<([usize; 2], f64, usize)> {
        let (row, rest) = id(bytes)?;
        let (column, rest) = id(self.past_separator(rest)?)?;
        let (raw, mut rest) = self.field(self.past_separator(rest)?)?;
        let value = plain_number(raw, self.decimal_mark)?;
        for _ in 3..self.fields {
            rest = self.field(self.past_separator(rest)?)?.1;
        }
        let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = rest else { return None };
        Some(([row, column], value, bytes.len() - rest.len()))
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

/// A whole number in its shortest spelling, and what follows.
#[inline(always)]
fn id(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (mut number, mut length) = (0, 0);
    while let Some(digit @ b'0'..=b'9') = bytes.get(length).filter(|_| length < 9) {
        (number, length) = (10 * number + usize::from(digit - b'0'), length + 1);
    }
    (length == 1 || (length > 1 && bytes[0] != b'0')).then(|| (number, &bytes[length..]))
}
