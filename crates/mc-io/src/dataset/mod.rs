//! Picking a file's format, holding what it read, and giving it back.

mod data;
mod doubts;
mod gap_codes;
mod input;
mod matrix;
mod read;
mod write;

pub use data::Dataset;
pub(crate) use gap_codes::is_spelled_as_code;
pub(crate) use input::Input;
pub use read::Purpose;
pub use write::Replaced;
pub(crate) use write::mirrored;
