//! Multiple imputation: plausible tables that differ by all that is unknown, the parameters included.
//!
//! `tables` has what a caller sees. Unless they come from a model's factors, its draws are made by `members`, and held
//! in by `reins`.

mod members;
mod reins;
pub(crate) mod tables;
