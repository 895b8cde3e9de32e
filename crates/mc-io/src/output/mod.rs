//! Where bytes go.

#[cfg(target_os = "linux")]
mod attributes;
pub mod clashes;
mod destination;
pub mod endings;
mod file;
mod identity;
pub mod numbered;
mod replacement;

pub(crate) use endings::ending;
pub use file::{Closed, Output};
