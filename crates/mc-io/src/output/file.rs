//! Writing so that a failure loses nothing.

use crate::error::{Error, Result};
use flate2::write::GzEncoder;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Where bytes go.
///
/// A file is written beside its final place, and renamed by [`finish`](Self::finish). Until then, and if this is
/// dropped, any earlier file of that name is whole. A name that ends in `.gz` is compressed.
pub struct Output {
    name: String,
    writer: BufWriter<Sink>,
    /// The temporary file, and the name that it is to have.
    pending: Option<(TempPath, PathBuf)>,
}

enum Sink {
    Stream(Box<dyn Write + Send>),
    File(File),
    Packed(Box<GzEncoder<File>>),
}

impl Output {
    /// Starts a file, or writes to standard output for `-`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_writer("standard output", io::stdout()));
        }
        Self::beside(path).map_err(|error| Error::io(path.display(), &error))
    }

    /// Writes straight to anything. `name` is what errors call it.
    pub fn from_writer(name: impl Into<String>, writer: impl Write + Send + 'static) -> Self {
        Self {
            name: name.into(),
            writer: BufWriter::with_capacity(1 << 16, Sink::Stream(Box::new(writer))),
            pending: None,
        }
    }

    fn beside(path: &Path) -> io::Result<Self> {
        let (name, existing) = (path.display().to_string(), fs::metadata(path).ok());
        if existing.as_ref().is_some_and(|existing| !existing.is_file())
            || path.starts_with("/dev/fd")
            || path.starts_with("/dev/stdout")
        {
            // A device or a pipe cannot be replaced, and a folder gives its own error.
            return Ok(Self::from_writer(name, File::options().append(true).open(path)?));
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let temporary = tempfile::Builder::new().prefix(".matcomp-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        existing.map(|existing| file.set_permissions(existing.permissions())).transpose()?;
        let sink = match path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
            true => Sink::Packed(Box::new(GzEncoder::new(file, flate2::Compression::default()))),
            false => Sink::File(file),
        };
        Ok(Self { name, writer: BufWriter::with_capacity(1 << 16, sink), pending: Some((temporary, target)) })
    }

    /// The temporary file, for a program that wants to remove it when a signal ends the process.
    #[doc(hidden)]
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|(temporary, _)| &**temporary)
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

    /// Flushes all to the disk, and gives the file its name.
    pub fn finish(self) -> Result<()> {
        Self::finish_all([self])
    }

    /// [`finish`](Self::finish) for several outputs. None is renamed unless all were written.
    pub fn finish_all(outputs: impl IntoIterator<Item = Self>) -> Result<()> {
        outputs.into_iter().map(Self::close).collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Closed::finish)
    }

    /// Flushes all to the disk and closes the file, without giving it its name yet.
    #[doc(hidden)]
    pub fn close(self) -> Result<Closed> {
        let Self { name, writer, pending } = self;
        let closed = writer.into_inner().map_err(io::IntoInnerError::into_error).and_then(|sink| match sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::File(file) => file.sync_all(),
            Sink::Packed(encoder) => encoder.finish()?.sync_all(),
        });
        closed.map_err(|error| Error::io(&name, &error)).map(|()| Closed { name, pending })
    }
}

/// An [`Output`] that has been written whole. It is removed if it is dropped.
#[derive(Debug)]
pub struct Closed {
    name: String,
    pending: Option<(TempPath, PathBuf)>,
}

impl Closed {
    /// Gives the file its name.
    pub fn finish(self) -> Result<()> {
        let renamed = self.pending.map(|(temporary, target)| temporary.persist(target)).transpose();
        renamed.map(drop).map_err(|error| Error::io(self.name, &error.error))
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Sink {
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
