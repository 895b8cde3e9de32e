//! Where bytes go.

pub mod clashes;
mod destination;
pub mod endings;
mod file;
mod identity;
mod replacement;

pub(crate) use endings::ending;
pub use file::{Closed, Output};
