//! Telling whether two paths lead to one file.

use super::destination::Destination;
use std::fs::{self, Metadata};
use std::path::{Component, Path, PathBuf};

/// What is equal for all the names of a file.
///
/// A terminal, a socket or `/dev/null` has none, since writing to it overwrites nothing.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// Of a file that exists: the numbers of its device and its inode, which its hard links share.
    #[cfg(unix)]
    Inode(u64, u64),
    /// Of any other: its plainest path.
    Path(PathBuf),
}

impl Identity {
    pub(super) fn of(path: &Path) -> Option<Self> {
        let plain = match Destination::of(path).ok()? {
            Destination::File(target) => plainest(&target),
            _ => path.to_owned(),
        };
        match fs::metadata(&plain) {
            Ok(existing) => Self::of_existing(&plain, &existing),
            Err(_) => Some(Self::Path(plain)),
        }
    }
}

#[cfg(unix)]
impl Identity {
    /// Of the file to which a shell has redirected a stream.
    pub(super) fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let file = fs::File::from(stream.as_fd().try_clone_to_owned().ok()?);
        Self::of_metadata(&file.metadata().ok()?)
    }

    fn of_existing(_path: &Path, existing: &Metadata) -> Option<Self> {
        Self::of_metadata(existing)
    }

    fn of_metadata(existing: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let kind = existing.file_type();
        let holds_nothing = kind.is_char_device() || kind.is_socket();
        (!holds_nothing).then(|| Self::Inode(existing.dev(), existing.ino()))
    }
}

#[cfg(not(unix))]
impl Identity {
    pub(super) fn of_stream<Stream>(_stream: Stream) -> Option<Self> {
        None
    }

    fn of_existing(path: &Path, _existing: &Metadata) -> Option<Self> {
        path.canonicalize().ok().map(Self::Path)
    }
}

/// An absolute path without links, `.` or `..`. Unlike `canonicalize`, this allows for parts that are still to be made.
fn plainest(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(component);
        }
        if let Ok(canonical) = plain.canonicalize() {
            plain = canonical;
        }
    }
    plain
}
