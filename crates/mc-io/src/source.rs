//! Where bytes come from: opening, unpacking and decoding.

use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// Packed data may always expand to this many bytes, and beyond that to this many times its own size.
const FREE_EXPANSION: u64 = 64 << 20;
const MAX_EXPANSION: u64 = 200;

/// A stream of bytes, with the name that errors call it by.
pub struct Source {
    pub(crate) name: String,
    /// The size in bytes, for a file that is read as it is.
    pub(crate) length: Option<u64>,
    reader: Box<dyn Read + Send>,
    /// Bytes that have been looked at, and are still to be read.
    peeked: Vec<u8>,
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let file = File::open(path).map_err(|error| Error::io(path.display(), &error))?;
        let length = file.metadata().ok().map(|metadata| metadata.len());
        Ok(Self { length, ..Self::from_reader(path.display().to_string(), file) })
    }

    /// Reads from memory.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { peeked: bytes.into(), ..Self::from_reader(name, io::empty()) }
    }

    /// Reads from anything.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), length: None, reader: Box::new(reader), peeked: Vec::new() }
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, cause)
    }

    /// The first `length` bytes, or all if there are fewer. They stay to be read.
    pub(crate) fn peek(&mut self, length: usize) -> Result<&[u8]> {
        let missing = length.saturating_sub(self.peeked.len()) as u64;
        self.reader
            .by_ref()
            .take(missing)
            .read_to_end(&mut self.peeked)
            .map_err(|error| Error::io(&self.name, &error))?;
        Ok(&self.peeked[..length.min(self.peeked.len())])
    }

    pub(crate) fn into_reader(self) -> impl Read {
        Cursor::new(self.peeked).chain(self.reader)
    }

    /// All that is left, if this machine can hold it.
    pub(crate) fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut length = self.peeked.len().max(self.length.map_or(1 << 20, |length| length as usize + 1));
        // Each round but the last doubles the length, which the memory bounds.
        loop {
            mc_linalg::internal::ensure_memory(|| "reading it".into(), 2.0 * length as f64)
                .map_err(|error| self.error(error))?;
            self.peeked.reserve(length - self.peeked.len());
            if self.peek(length)?.len() < length {
                return Ok(self.peeked);
            }
            length *= 2;
        }
    }

    /// The bytes inside a gzip file, and any other bytes as they are.
    pub(crate) fn unpacked(mut self) -> Result<Self> {
        if !self.peek(2)?.starts_with(&[0x1f, 0x8b]) {
            return Ok(self);
        }
        let name = self.name.clone();
        let packed = Counted { reader: self.into_reader(), count: 0 };
        Ok(Self::from_reader(name, Unpacker(Counted { reader: MultiGzDecoder::new(packed), count: 0 })))
    }

    /// The text as UTF-8, or as Windows-1252 that [`decode`] will tell from it, without a byte-order mark. Also
    /// the encoding, if a mark, the caller's `label` or the pattern of zeros gave it.
    pub(crate) fn decoded(mut self, label: Option<&str>) -> Result<(Self, Option<&'static Encoding>)> {
        let named = label.map(|label| {
            let known = Encoding::for_label_no_replacement(label.as_bytes());
            let known = known.or_else(|| Encoding::for_label_no_replacement(label.replace('-', "").as_bytes()));
            known.ok_or_else(|| {
                self.error(format!("--encoding {label} is not known; try utf-8, utf-16le or windows-1252"))
            })
        });
        let named = named.transpose()?;
        let head = self.peek(512)?;
        let marked = Encoding::for_bom(head);
        let encoding = marked.map(|(encoding, _)| encoding).or(named).or_else(|| unmarked_utf16(head));
        self.peeked.drain(..marked.map_or(0, |(_, length)| length));
        if let Some(encoding) = encoding.filter(|&encoding| encoding != UTF_8) {
            let mut decoder = DecodeReaderBytesBuilder::new();
            self = Self::from_reader(self.name.clone(), decoder.encoding(Some(encoding)).build(self.into_reader()));
        }
        if self.peek(4096)?.contains(&0) {
            return Err(
                self.error("this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV, or give --encoding")
            );
        }
        Ok((self, encoding))
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// What is UTF-8 as that, which other text almost never is by chance, and any other byte as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let mixed =
        || bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect::<String>();
    std::str::from_utf8(bytes).map_or_else(|_| mixed().into(), Cow::Borrowed)
}

/// Where text that is not UTF-8 first shows that it is not Windows-1252 either. Western words have a few letters outside
/// ASCII, and seldom together. Other scripts have little else.
pub(crate) fn foreign_text(bytes: &[u8]) -> Option<usize> {
    let (mut position, mut first, mut in_long_runs, mut in_all) = (0, None, 0, 0);
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        if std::str::from_utf8(run).is_err() {
            in_all += run.len();
            if run.len() >= 4 {
                (first, in_long_runs) = (first.or(Some(position)), in_long_runs + run.len());
            }
        }
        position += run.len();
    }
    first.filter(|_| 3 * in_long_runs >= in_all)
}

/// Digits and separators in UTF-16 have a zero for every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |parity: usize| 4 * zeros(parity) > head.len() && 20 * zeros(1 - parity) < head.len();
    mostly(1).then_some(UTF_16LE).or(mostly(0).then_some(UTF_16BE))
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
