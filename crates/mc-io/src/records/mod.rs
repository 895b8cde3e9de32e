//! Rows of fields, as a file has them: bytes that are still to be understood, or values with a type.

mod columns;
mod field;
mod record;
mod scanner;

pub(crate) use field::{Field, Time, Value, format_number};
pub(crate) use record::Record;
pub(crate) use scanner::{MAX_RECORD_BYTES, Scanner, skip_to_any, too_long};
