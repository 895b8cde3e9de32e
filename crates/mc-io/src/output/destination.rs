//! What an output's path leads to.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Linux follows no more symbolic links than this in one path.
const MOST_LINKS: usize = 40;

/// The three kinds of place that are written in different ways.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Destination {
    /// Something that was opened for us, as `-`, `/dev/stderr` and `/dev/fd/3` are. It is added to even if it is a
    /// regular file, since whoever opened it has already chosen whether to empty it.
    Descriptor(Descriptor),
    /// A device, a pipe or a folder, which cannot be replaced.
    Special,
    /// The regular file that is or will be at this absolute path, whose last part is not a symbolic link.
    File(PathBuf),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Descriptor {
    StandardOutput,
    StandardError,
    Other,
}

impl Destination {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Descriptor(Descriptor::StandardOutput));
        }
        let is_special = match fs::metadata(path) {
            Ok(existing) => !existing.is_file(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };
        // Links are followed one at a time, because one may dangle, and because a descriptor is itself a link.
        let mut place = std::path::absolute(path)?;
        for _ in 0..=MOST_LINKS {
            if let Some(descriptor) = Descriptor::at(&place) {
                return Ok(Self::Descriptor(descriptor));
            }
            let Ok(linked) = fs::read_link(&place) else {
                return Ok(if is_special { Self::Special } else { Self::File(place) });
            };
            place.pop();
            place.push(linked);
        }
        Err(io::Error::other("it leads through too many symbolic links"))
    }

    /// Opens what is not to be replaced. Our own streams are shared and not opened again, so that what we write to
    /// them in different ways stays in order.
    pub(super) fn open_stream(&self, path: &Path) -> io::Result<Box<dyn Write + Send>> {
        Ok(match self {
            Self::Descriptor(Descriptor::StandardOutput) => Box::new(io::stdout()),
            Self::Descriptor(Descriptor::StandardError) => Box::new(io::stderr()),
            _ => Box::new(File::options().append(true).open(path)?),
        })
    }
}

impl Descriptor {
    /// The descriptor that `place` names, if it is in a folder that lists a process's descriptors.
    fn at(place: &Path) -> Option<Self> {
        let folder = place.parent()?.canonicalize().ok()?;
        let is_dev_fd = folder == Path::new("/dev/fd");
        let is_in_proc = folder.starts_with("/proc") && folder.ends_with("fd");
        if !is_dev_fd && !is_in_proc {
            return None;
        }
        let is_ours = is_dev_fd || fs::canonicalize("/proc/self").is_ok_and(|ours| folder.starts_with(ours));
        Some(match place.file_name()?.to_str() {
            Some("1") if is_ours => Self::StandardOutput,
            Some("2") if is_ours => Self::StandardError,
            _ => Self::Other,
        })
    }
}
