//! The mechanisms that the algorithms share.

mod columns;
mod continuation;
mod descent;
mod factors;
mod growth;
mod momentum;
mod proximal;
mod relaxation;
mod room;
mod stages;
mod subspace;

pub(crate) use columns::column_moments;
pub(crate) use continuation::Continuation;
pub(crate) use descent::{Descent, Stop};
pub(crate) use factors::{balanced, fading_ridge};
pub(crate) use growth::Directions;
pub(crate) use momentum::Momentum;
pub(crate) use proximal::{Iterate, Proximal};
pub(crate) use relaxation::Relaxation;
pub(crate) use room::{ensure_room_for_equations, ensure_room_for_factors};
pub(crate) use stages::Stages;
pub(crate) use subspace::Subspace;
pub use subspace::Svd;
