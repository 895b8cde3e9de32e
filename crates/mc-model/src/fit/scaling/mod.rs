//! Centring and scaling: from the user's numbers to those that a solver sees.

pub(super) mod balance;
mod biases;
mod columns;
pub(super) mod scaled;
pub(super) mod stats;
pub(super) mod warps;
