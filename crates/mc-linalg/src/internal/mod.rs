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
pub use crate::dense_residual::DenseResidual;
pub use crate::grouped::Grouped;
pub use crate::kernels::{
    Components, Descended, Equations, Evidence, Filter, GappyRow, Inference, Inferred, Moments, NormalEquations,
    Panels, Regressions, Residuals, Steps, Weighing, Weights, fetch, spread,
};
pub use crate::observed::Remainder;
pub use crate::parallel::{balanced_ranges, map as in_parallel};
pub use crate::pattern::{Pattern, Unsound};
pub use crate::singles::Singles;
pub use crate::span::extend_span;
pub use crate::strips::{Precision, Strips};
pub use crate::tiles::Tiles;
pub use memory::ensure_memory;
pub use packed::{invert_packed, packed_len};
pub use regression::{Factored, regress_rows};
