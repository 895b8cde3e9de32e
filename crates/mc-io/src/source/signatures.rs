//! The first bytes of the files that are not data.

use super::stream::Source;
use crate::error::Result;

/// The bytes that show a model: the length of its header, which is under 2^32, and the start of a JSON object.
pub(crate) const MODEL_SIGNATURE_LENGTH: usize = 10;

pub(crate) fn begins_as_model(source: &mut Source) -> Result<bool> {
    Ok(matches!(source.peek(MODEL_SIGNATURE_LENGTH)?, [_, _, _, _, 0, 0, 0, 0, b'{', b'"']))
}

/// Whether a file begins as a PNG or a JPEG does.
pub(crate) fn begins_as_picture(source: &mut Source) -> Result<bool> {
    Ok(matches!(source.peek(4)?, [0x89, b'P', b'N', b'G'] | [0xff, 0xd8, 0xff, _]))
}

/// Whether a file is in the container of Office 97, which also wraps any workbook that has a password.
pub(crate) fn begins_as_old_workbook(source: &mut Source) -> Result<bool> {
    Ok(source.peek(4)? == b"\xd0\xcf\x11\xe0")
}
