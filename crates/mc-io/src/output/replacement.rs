//! Putting a finished file in the place of an earlier one.
//!
//! A rename does that in one step, but it makes a new file: hard links keep the old contents, and the owner is ours
//! unless we may give the file away. Extended attributes must be copied, which may be refused too. Where a rename
//! would lose any of these, the contents are copied into the earlier file.

#[cfg(target_os = "linux")]
use super::attributes::take_attributes;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A temporary file beside its target. If this is dropped, the target is as it was.
#[derive(Debug)]
pub(super) struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    is_copied: bool,
    /// The target's own length, from when room is made in it until it is overwritten.
    earlier_length: Option<u64>,
}

impl Replacement {
    /// Makes the temporary file for `target`, which is an absolute path.
    pub(super) fn start(target: PathBuf) -> io::Result<(File, Self)> {
        let names_a_folder = target.to_string_lossy().ends_with(std::path::is_separator);
        let folder = target.parent().filter(|_| !names_a_folder).ok_or(io::ErrorKind::IsADirectory)?;
        // This error, unlike the next, does not name a temporary file that the user knows nothing of.
        fs::metadata(folder)?;
        let temporary = tempfile::Builder::new().prefix(".matcomp-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();

        let mut is_copied = false;
        if let Ok(earlier) = fs::metadata(&target) {
            // This comes first, since the permissions may forbid it.
            let has_attributes = take_attributes(&file, &target);
            file.set_permissions(earlier.permissions())?;
            let rename_keeps_all = take_owner(&file, &earlier) && has_attributes && !has_other_links(&earlier);
            is_copied = !rename_keeps_all && File::options().read(true).write(true).open(&target).is_ok();
        }
        Ok((file, Self { temporary, target, is_copied, earlier_length: None }))
    }

    pub(super) fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    /// Before a copy, adds to the target the part that lies past its end. A full disk then shows itself while the
    /// target can still be cut back to what it was.
    pub(super) fn make_room(&mut self) -> io::Result<()> {
        // A target that has been removed meanwhile has no links or owner to keep.
        self.is_copied &= self.target.exists();
        if !self.is_copied {
            return Ok(());
        }
        let (mut contents, mut target) = self.open_both()?;
        let earlier_length = target.seek(SeekFrom::End(0))?;
        self.earlier_length = Some(earlier_length);
        contents.seek(SeekFrom::Start(earlier_length))?;
        io::copy(&mut contents, &mut target)?;
        target.sync_all()
    }

    /// Gives the target its new contents, once [room](Self::make_room) has been made.
    pub(super) fn finish(mut self) -> io::Result<()> {
        let Some(earlier_length) = self.earlier_length.take() else {
            fs::rename(&self.temporary, &self.target)?;
            self.temporary.disable_cleanup(true);
            return Ok(());
        };
        self.overwrite(earlier_length).map_err(|error| {
            self.temporary.disable_cleanup(true);
            let kept = self.temporary.display();
            io::Error::new(error.kind(), format!("{error}; it may be damaged, and the whole result is in {kept}"))
        })
    }

    fn overwrite(&self, earlier_length: u64) -> io::Result<()> {
        let (contents, mut target) = self.open_both()?;
        let length = contents.metadata()?.len();
        io::copy(&mut contents.take(earlier_length), &mut target)?;
        target.set_len(length)?;
        target.sync_all()
    }

    fn open_both(&self) -> io::Result<(File, File)> {
        Ok((File::open(&self.temporary)?, File::options().write(true).open(&self.target)?))
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some(length) = self.earlier_length {
            _ = File::options().write(true).open(&self.target).and_then(|target| target.set_len(length));
        }
    }
}

/// Gives `file` the earlier one's group and owner as far as that is allowed, and says whether it now has both.
#[cfg(unix)]
fn take_owner(file: &File, earlier: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    // These are two calls because a user may give a file to one of their groups, but only root to another owner.
    _ = fchown(file, None, Some(earlier.gid()));
    _ = fchown(file, Some(earlier.uid()), None);
    file.metadata().is_ok_and(|now| now.uid() == earlier.uid() && now.gid() == earlier.gid())
}

#[cfg(unix)]
fn has_other_links(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn take_owner(_file: &File, _earlier: &Metadata) -> bool {
    true
}

#[cfg(not(unix))]
fn has_other_links(_file: &Metadata) -> bool {
    false
}

#[cfg(not(target_os = "linux"))]
fn take_attributes(_file: &File, _earlier: &Path) -> bool {
    true
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn room_that_is_not_used_is_given_back() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("target");
        fs::write(&target, "old").unwrap();
        fs::hard_link(&target, folder.path().join("link")).unwrap();

        let (mut file, mut replacement) = Replacement::start(target.clone()).unwrap();
        file.write_all(b"new and longer").unwrap();
        replacement.make_room().unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"old and longer");
        drop(replacement);
        assert_eq!(fs::read(&target).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
