//! A file's extended attributes. Linux keeps its access control list among them.

use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};
use rustix::io::{Errno, Result};
use std::fs::File;
use std::path::Path;

/// The most that Linux allows for a value, and for the list of names.
const MOST_BYTES: usize = 1 << 16;
const ACCESS_LIST: &str = "system.posix_acl_access";
/// These vouch for the earlier contents, and must not pass to others.
const OF_THE_CONTENTS: [&[u8]; 3] = [b"security.capability", b"security.ima", b"security.evm"];

/// Gives `file` the attributes of the `earlier` one as far as that is allowed, and says whether it now has them all.
pub(super) fn take_attributes(file: &File, earlier: &Path) -> bool {
    // A new file inherits its folder's default list, which may admit users whom the earlier file did not.
    _ = fremovexattr(file, ACCESS_LIST);
    let mut names = vec![0; MOST_BYTES];
    let length = match listxattr(earlier, &mut names[..]) {
        Ok(length) => length,
        Err(error) => return error == Errno::NOTSUP,
    };
    let mut has_all = true;
    for name in names[..length].split(|&byte| byte == 0) {
        if !name.is_empty() && !OF_THE_CONTENTS.contains(&name) {
            has_all &= copy(name, earlier, file).is_ok();
        }
    }
    has_all
}

fn copy(name: &[u8], earlier: &Path, file: &File) -> Result<()> {
    let mut value = vec![0; MOST_BYTES];
    let length = getxattr(earlier, name, &mut value[..])?;
    fsetxattr(file, name, &value[..length], XattrFlags::empty())
}
