//! Where bytes go.

mod destination;
pub mod endings;
mod file;
mod replacement;

pub(crate) use endings::ending;
pub use file::{Closed, Output};
