//! What the workspace's other crates need, and users do not. It may change in any release, as may any item that is
//! hidden from the documentation.

pub mod check;
pub mod dense;
mod memory;
mod regression;
mod symmetric;
pub mod vector;

pub use crate::span::extend_span;
pub use memory::ensure_memory;
pub use regression::{Factored, regress_rows};
pub use symmetric::Symmetric;
