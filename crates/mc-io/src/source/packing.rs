//! Unpacking gzip, and the limit on how far packed data may expand.

use super::stream::Source;
use crate::error::Result;
use flate2::read::MultiGzDecoder;
use std::io::{self, Read};

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// Packed data may always expand to this many bytes, and beyond that to this many times its own size.
const FREE_EXPANSION: u64 = 64 << 20;
const MAX_EXPANSION: u64 = 200;

/// The bytes inside a gzip file, and any other bytes as they are.
pub(crate) fn unpacked(mut source: Source) -> Result<Source> {
    if source.peek(GZIP_MAGIC.len())? != GZIP_MAGIC {
        return Ok(source);
    }
    let name = source.name.clone();
    let packed = Counted { reader: source.into_reader(), count: 0 };
    let unpacked = Counted { reader: MultiGzDecoder::new(packed), count: 0 };
    Ok(Source::from_reader(name, Unpacker(unpacked)))
}

/// Checks that `packed` bytes may expand to `unpacked`.
pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked <= FREE_EXPANSION.max(packed.saturating_mul(MAX_EXPANSION)) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "it expands to over {MAX_EXPANSION} times its size, which is the limit; unpack it first"
    )))
}

struct Counted<R> {
    reader: R,
    count: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&length| self.count += length as u64)
    }
}

struct Unpacker<R>(Counted<MultiGzDecoder<Counted<R>>>);

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |error: io::Error| io::Error::new(error.kind(), format!("its gzip data is truncated or damaged ({error})"));
        let length = self.0.read(buffer).map_err(damaged)?;
        check_expansion(self.0.reader.get_ref().count, self.0.count)?;
        Ok(length)
    }
}
