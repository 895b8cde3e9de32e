//! What a field holds: a number, a gap or a word.

mod digits;
mod marks;
mod reader;
mod spelling;

pub(crate) use digits::{leading_digits, leading_number};
pub(crate) use marks::{Doubt, Marks};
pub(crate) use reader::{Cell, CellReader, complaint};
pub(crate) use spelling::{Style, has_zero_in_front};
