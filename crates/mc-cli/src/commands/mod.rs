//! A module for each subcommand.

pub(crate) mod complete;
pub(crate) mod fit;
pub(crate) mod predict;
pub(crate) mod separate;
