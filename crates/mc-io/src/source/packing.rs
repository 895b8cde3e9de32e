//! Unpacking gzip, and the limit on how far packed data may expand.

use super::stream::Source;
use crate::error::Result;
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Read};

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
/// Packed data may always expand to this many bytes, and beyond that to this many times its own size.
const FREE_EXPANSION: u64 = 64 << 20;
const MAX_EXPANSION: u64 = 200;
/// Packed bytes are fetched this many at a time, as flate2's own readers do.
const BUFFER_BYTES: usize = 32 << 10;

/// The bytes inside a gzip file, and any other bytes as they are. The result is never gzip, so a second call
/// changes nothing.
pub(crate) fn unpacked(mut source: Source) -> Result<Source> {
    if source.peek(GZIP_MAGIC.len())? != GZIP_MAGIC {
        return Ok(source);
    }
    let name = source.name.clone();
    let packed = Counted { reader: source.into_reader(), count: 0 };
    let member = GzDecoder::new(BufReader::with_capacity(BUFFER_BYTES, packed));
    let mut inside = Source::from_reader(name, Unpacker { member: Some(member), unpacked: 0 });
    if inside.peek(GZIP_MAGIC.len())? == GZIP_MAGIC {
        return Err(inside.error("it has been gzipped twice; unpack it first"));
    }
    Ok(inside)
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

/// Reads the members of a gzip file, one after another.
struct Unpacker<R> {
    /// The member that is being read, until the file ends.
    member: Option<GzDecoder<BufReader<Counted<R>>>>,
    unpacked: u64,
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |error: io::Error| io::Error::new(error.kind(), format!("its gzip data is truncated or damaged ({error})"));
        while let Some(member) = &mut self.member {
            let length = member.read(buffer).map_err(damaged)?;
            if length > 0 || buffer.is_empty() {
                self.unpacked += length as u64;
                check_expansion(member.get_ref().get_ref().count, self.unpacked)?;
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.member = self.member.take().filter(|_| has_more).map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Passes over the zeros with which tapes and some servers pad a file to a whole block. Says whether anything follows.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(false);
        }
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(true);
        }
        reader.consume(zeros);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn unpack(parts: &[&[u8]]) -> Result<Vec<u8>> {
        unpacked(Source::from_bytes("test.gz", parts.concat()))?.into_bytes()
    }

    #[test]
    fn zeros_after_a_member_are_passed_over() {
        for length in [0, 1, 512, 3 * BUFFER_BYTES] {
            let zeros = vec![0; length];
            assert_eq!(unpack(&[&gzip(b"one"), &zeros]).unwrap(), b"one");
            assert_eq!(unpack(&[&gzip(b"one"), &zeros, &gzip(b""), &gzip(b"two"), &zeros]).unwrap(), b"onetwo");
        }
    }

    #[test]
    fn other_bytes_after_a_member_and_a_cut_one_are_damage() {
        let sound = gzip(b"one");
        for parts in [[&sound[..], b"\0\0a,b\n"], [&sound, &sound[..12]], [&sound[..sound.len() - 8], &[0; 512]]] {
            assert!(unpack(&parts).unwrap_err().to_string().contains("truncated or damaged"));
        }
    }

    #[test]
    fn gzip_inside_gzip_is_named() {
        assert!(unpack(&[&gzip(&gzip(b"one"))]).unwrap_err().to_string().contains("gzipped twice"));
    }
}
