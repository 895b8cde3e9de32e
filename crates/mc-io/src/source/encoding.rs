//! Telling a text's encoding, and turning it into UTF-8.

use super::stream::Source;
use crate::error::Result;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::borrow::Cow;

/// The bytes that show UTF-16 by their zeros, and those in which a zero shows that a file is not text.
const UTF_16_SAMPLE: usize = 512;
const TEXT_SAMPLE: usize = 4096;

/// The text as UTF-8, or as Windows-1252 that [`decode`] will tell from it, without a byte-order mark. Its
/// `encoding` is set if a mark, the caller's `label` or the pattern of zeros gave it.
pub(crate) fn decoded(mut source: Source, label: Option<&str>) -> Result<Source> {
    let named = label.map(|label| encoding_named(label, &source)).transpose()?;
    let head = source.peek(UTF_16_SAMPLE)?;
    let (encoding, mark_length) = match Encoding::for_bom(head) {
        Some((marked, length)) => (Some(marked), length),
        None => (named.or_else(|| unmarked_utf16(head)), 0),
    };
    source.skip(mark_length);
    if encoding.is_some_and(|encoding| encoding != UTF_8) {
        let name = source.name.clone();
        let decoder = DecodeReaderBytesBuilder::new().encoding(encoding).build(source.into_reader());
        source = Source::from_reader(name, decoder);
    }
    if source.peek(TEXT_SAMPLE)?.contains(&0) {
        return Err(
            source.error("this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV, or give --encoding")
        );
    }
    source.encoding = encoding;
    Ok(source)
}

fn encoding_named(label: &str, source: &Source) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .or_else(|| Encoding::for_label_no_replacement(label.replace('-', "").as_bytes()))
        .ok_or_else(|| source.error(format!("--encoding {label} is not known; try utf-8, utf-16le or windows-1252")))
}

/// Digits and separators in UTF-16 have a zero for every other byte: half of those at one parity, at the least, and
/// under a tenth at the other.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let has_its_zeros_at = |parity: usize| 4 * zeros(parity) > head.len() && 20 * zeros(1 - parity) < head.len();
    if has_its_zeros_at(1) {
        Some(UTF_16LE)
    } else if has_its_zeros_at(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// What is UTF-8 as that, which other text almost never is by chance, and any other byte as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}
