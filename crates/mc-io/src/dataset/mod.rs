//! Picking a file's format, holding what it read, and giving it back.

mod data;
mod input;
mod write;

pub use data::Dataset;
pub(crate) use input::Input;
