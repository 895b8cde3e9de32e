//! Where bytes go.

pub mod endings;
mod file;

pub(crate) use endings::ending;
pub use file::{Closed, Output};
