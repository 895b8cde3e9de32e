//! What the workspace's other crates need, and users do not. It may change in any release, as may any item that is
//! hidden from the documentation.

mod cgroup;
pub mod check;
pub mod dense;
mod memory;
mod packed;
mod regression;
pub mod vector;

pub use crate::best::Best;
pub use crate::kernels::{Components, Equations, Filter, GappyRow, Panels, Weighing, fetch, spread};
pub use crate::pattern::{Pattern, Unsound};
pub use crate::singles::Singles;
pub use crate::span::extend_span;
pub use memory::ensure_memory;
pub use packed::{invert_packed, packed_len};
pub use regression::{Factored, regress_rows};
