//! What a user may ask for: a solver, its parameters, a scaling, and the settings that hold them all.

pub(crate) mod feedback;
pub(crate) mod parameters;
pub(crate) mod scaling;
pub(crate) mod settings;
pub(crate) mod solver_kind;
