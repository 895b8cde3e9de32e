//! The first bytes of the files that are not data.

use super::stream::Source;
use crate::error::Result;

/// The bytes that show a model: the length of its header, which is under 2^32, and the start of a JSON object.
pub(crate) const MODEL_SIGNATURE_LENGTH: usize = 10;
/// Words of a model's header that no data has, and the bytes in which they are sought.
const MODEL_HEADER_WORDS: [&[u8]; 2] = [b"\"__metadata__\":", b"\"data_offsets\":"];
const MODEL_HEADER_SAMPLE: usize = 64 << 10;
const MODEL_ENDINGS: [&str; 2] = [".model", ".safetensors"];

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

/// Whether a file that does not [begin as a model](begins_as_model) may be one that is damaged or cut short.
pub(crate) fn may_be_a_model(source: &mut Source) -> Result<bool> {
    let name = source.name.to_lowercase();
    let is_named_so = MODEL_ENDINGS.iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending));
    let head = source.peek(MODEL_HEADER_SAMPLE)?;
    let has_header = MODEL_HEADER_WORDS.iter().any(|word| head.windows(word.len()).any(|window| window == *word));
    let is_stub = head.len() < MODEL_SIGNATURE_LENGTH && (head.contains(&0) || !head.contains(&b'\n'));
    let is_wiped = head.starts_with(&[0; MODEL_SIGNATURE_LENGTH]);
    Ok(is_named_so || has_header || is_stub || is_wiped)
}
