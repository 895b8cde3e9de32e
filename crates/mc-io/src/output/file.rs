//! Writing so that a failure loses nothing.

use super::destination::Destination;
use super::replacement::Replacement;
use crate::error::{Error, Result};
use flate2::write::GzEncoder;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The capacity of a pipe on Linux, and enough to make the cost of a system call small.
const BUFFER_BYTES: usize = 1 << 16;

/// Where bytes go.
///
/// A file is written beside its final place, and put there by [`finish`](Self::finish). Until then, and if this is
/// dropped, any earlier file of that name is whole. Its permissions are kept, and so are its owner, group and links
/// where the system allows that. A name that ends in `.gz` is compressed.
///
/// A device, a pipe or an open descriptor, such as `/dev/stderr`, is added to as the bytes come.
pub struct Output {
    name: String,
    writer: BufWriter<Sink>,
    pending: Option<Replacement>,
}

enum Sink {
    Stream(Box<dyn Write + Send>),
    File(File),
    Packed(Box<GzEncoder<Sink>>),
}

impl Output {
    /// Starts a file, or writes to standard output for `-`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = if path == Path::new("-") { "standard output".to_owned() } else { path.display().to_string() };
        let (sink, pending) = Sink::open(path).map_err(|error| Error::io(&name, &error))?;
        Ok(Self { name, writer: BufWriter::with_capacity(BUFFER_BYTES, sink), pending })
    }

    /// Writes straight to anything. `name` is what errors call it.
    pub fn from_writer(name: impl Into<String>, writer: impl Write + Send + 'static) -> Self {
        let sink = Sink::Stream(Box::new(writer));
        Self { name: name.into(), writer: BufWriter::with_capacity(BUFFER_BYTES, sink), pending: None }
    }

    /// The temporary file, for a program that wants to remove it when a signal ends the process.
    #[doc(hidden)]
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(Replacement::temporary_path)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(&self.name, cause)
    }

    pub(crate) fn is_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Writes all of `bytes`.
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| Error::io(&self.name, &error))
    }

    /// Passes on what a stream has been given, so that it comes before whatever else is written to the same place.
    #[doc(hidden)]
    pub fn flush_stream(&mut self) -> Result<()> {
        if self.is_file() {
            return Ok(());
        }
        self.writer.flush().map_err(|error| Error::io(&self.name, &error))
    }

    /// Flushes all to the disk, and gives the file its name.
    pub fn finish(self) -> Result<()> {
        Self::finish_all([self])
    }

    /// [`finish`](Self::finish) for several outputs. None is renamed unless all were written.
    pub fn finish_all(outputs: impl IntoIterator<Item = Self>) -> Result<()> {
        Closed::finish_all(outputs.into_iter().map(Self::close).collect::<Result<_>>()?)
    }

    /// Flushes all to the disk and closes the file, without giving it its name yet.
    #[doc(hidden)]
    pub fn close(self) -> Result<Closed> {
        let Self { name, writer, pending } = self;
        let closed = writer.into_inner().map_err(io::IntoInnerError::into_error).and_then(Sink::close);
        closed.map_err(|error| Error::io(&name, &error)).map(|()| Closed { name, pending })
    }
}

/// An [`Output`] that has been written whole. It is removed if it is dropped.
#[derive(Debug)]
pub struct Closed {
    name: String,
    pending: Option<Replacement>,
}

impl Closed {
    /// Puts the files in their places. None is put there unless there is room for all.
    pub fn finish_all(outputs: Vec<Self>) -> Result<()> {
        let mut ready = Vec::new();
        for Self { name, pending } in outputs {
            if let Some(mut replacement) = pending {
                replacement.make_room().map_err(|error| Error::io(&name, &error))?;
                ready.push((name, replacement));
            }
        }
        for (name, replacement) in ready {
            replacement.finish().map_err(|error| Error::io(name, &error))?;
        }
        Ok(())
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<(Self, Option<Replacement>)> {
        let (mut sink, pending) = match Destination::of(path)? {
            Destination::File(target) => {
                let (file, replacement) = Replacement::start(target)?;
                (Self::File(file), Some(replacement))
            }
            other => (Self::Stream(other.open_stream(path)?), None),
        };
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
            sink = Self::Packed(Box::new(GzEncoder::new(sink, flate2::Compression::default())));
        }
        Ok((sink, pending))
    }

    fn close(self) -> io::Result<()> {
        match self {
            Self::Stream(mut stream) => stream.flush(),
            Self::File(file) => file.sync_all(),
            Self::Packed(encoder) => encoder.finish()?.close(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File(file) => file,
            Self::Packed(encoder) => encoder,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
