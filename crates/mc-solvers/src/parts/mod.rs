//! The mechanisms that the algorithms share.

mod continuation;
mod descent;
mod momentum;
mod proximal;
mod stages;
mod subspace;

pub(crate) use continuation::Continuation;
pub(crate) use descent::{Descent, Stop};
pub(crate) use momentum::Momentum;
pub(crate) use proximal::{Iterate, Proximal};
pub(crate) use stages::Stages;
pub(crate) use subspace::Subspace;
pub use subspace::Svd;
