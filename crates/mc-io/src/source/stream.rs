//! A named stream of bytes that can be looked into.

use crate::error::{Error, Result};
use encoding_rs::Encoding;
use mc_linalg::internal::ensure_memory;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// The bytes to make room for when a stream's length is not known.
const FIRST_GUESS: usize = 1 << 20;

/// A stream of bytes, with the name that errors call it by.
pub struct Source {
    pub(crate) name: String,
    /// The size in bytes, for a file that is read as it is.
    pub(crate) length: Option<u64>,
    /// The encoding that the text was in, once it is decoded and if that is known.
    pub(crate) encoding: Option<&'static Encoding>,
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
        Self { name: name.into(), length: None, encoding: None, reader: Box::new(reader), peeked: Vec::new() }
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

    /// Passes over bytes that have been [looked at](Self::peek).
    pub(crate) fn skip(&mut self, length: usize) {
        self.peeked.drain(..length);
    }

    pub(crate) fn into_reader(self) -> impl Read {
        Cursor::new(self.peeked).chain(self.reader)
    }

    /// All that is left, if this machine can hold it.
    pub(crate) fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut length = self.peeked.len().max(self.length.map_or(FIRST_GUESS, |length| length as usize + 1));
        // Each round but the last doubles the length, which the memory bounds.
        loop {
            ensure_memory(|| "reading it".into(), 2.0 * length as f64).map_err(|error| self.error(error))?;
            self.peeked.reserve(length - self.peeked.len());
            if self.peek(length)?.len() < length {
                return Ok(self.peeked);
            }
            length *= 2;
        }
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}
