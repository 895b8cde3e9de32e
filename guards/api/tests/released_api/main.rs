//! What a program that was written against the release relies on.
//!
//! `.ci/semver` finds the items that are gone. This finds those whose types or stored names have changed.
//! If it fails, so does somebody's program: mend the library, and leave these files as they are. A new release adds
//! its new items.

mod serde_names;
mod signatures;
