//! The groups of options that several commands share.

mod aim;
mod features;
mod listed;
mod maybe;
mod reading;
mod reporting;
mod solving;
mod tables;

pub(crate) use aim::{Aim, feedback, purpose};
pub(crate) use features::Features;
pub(crate) use listed::Listed;
pub(crate) use maybe::Maybe;
pub(crate) use reading::{Reading, named};
pub(crate) use reporting::{Reporting, Reports};
pub(crate) use solving::Solving;
pub(crate) use tables::Tables;
