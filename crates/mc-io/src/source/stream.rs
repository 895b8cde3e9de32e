//! A named stream of bytes that can be looked into.

use super::folder::parquet_parts;
use super::frame::InMemory;
use crate::error::{Error, Result};
use encoding_rs::Encoding;
use mc_linalg::internal::ensure_memory;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

/// The bytes to make room for when a stream's length is not known.
const FIRST_GUESS: usize = 1 << 20;

/// A stream of bytes, with the name that errors call it by.
pub struct Source {
    pub(crate) name: String,
    /// The size in bytes, for a file that is read as it is.
    pub(crate) length: Option<u64>,
    /// The encoding that the text was in, once it is decoded and if that is known.
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) location: Location,
    reader: Box<dyn Read + Send>,
    /// Bytes that have been looked at, and are still to be read.
    peeked: Vec<u8>,
}

/// Where the data is, for a format that does not read it from start to end.
#[derive(Debug, Clone)]
pub(crate) enum Location {
    Stream,
    File(PathBuf),
    /// A folder, and its Parquet parts. Its stream is empty, and so is the next one's.
    Folder(PathBuf, Vec<PathBuf>),
    Memory(InMemory),
}

impl Source {
    /// Opens a file, a folder of Parquet parts, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        if path.is_dir() {
            let parts = parquet_parts(path)?;
            if parts.is_empty() {
                let cause = "it is a directory, and has no .parquet files";
                return Err(Error::io(name, &io::Error::new(io::ErrorKind::IsADirectory, cause)));
            }
            return Ok(Self::at(name, Location::Folder(path.to_owned(), parts)));
        }
        let file = File::open(path).map_err(|error| Error::io(&name, &error))?;
        let metadata = file.metadata().ok();
        let is_file = metadata.as_ref().is_some_and(|metadata| metadata.is_file());
        let location = if is_file { Location::File(path.to_owned()) } else { Location::Stream };
        Ok(Self { length: metadata.map(|metadata| metadata.len()), location, ..Self::from_reader(name, file) })
    }

    /// Takes a caller's frame or matrix. Rows and columns without names are numbered from 0.
    #[doc(hidden)]
    pub fn in_memory(name: impl Into<String>, data: InMemory) -> Self {
        Self::at(name.into(), Location::Memory(data))
    }

    fn at(name: String, location: Location) -> Self {
        Self { location, ..Self::from_reader(name, io::empty()) }
    }

    /// Whether the data is in its stream of bytes.
    pub(crate) fn has_bytes(&self) -> bool {
        matches!(self.location, Location::Stream | Location::File(_))
    }

    /// What opens the same data again and again.
    pub(crate) fn repeatable(self) -> Result<impl Fn() -> Self> {
        let name = self.name.clone();
        let location = if self.has_bytes() { Location::Stream } else { self.location.clone() };
        let bytes = self.into_bytes()?;
        Ok(move || Self { location: location.clone(), ..Self::from_bytes(&name, bytes.clone()) })
    }

    /// Reads from memory.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { peeked: bytes.into(), ..Self::from_reader(name, io::empty()) }
    }

    /// Reads from anything.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        let (name, reader) = (name.into(), Box::new(reader));
        Self { name, length: None, encoding: None, location: Location::Stream, reader, peeked: Vec::new() }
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
