//! Where data comes from: opening, unpacking and decoding bytes, and what is in memory already.

mod encoding;
mod folder;
mod frame;
mod packing;
mod script;
mod signatures;
mod stream;

pub(crate) use encoding::{decode, decoded};
pub(crate) use folder::{file_name, listing, parquet_parts};
pub use frame::{Cells, Frame, InMemory, Texts};
pub(crate) use packing::{check_expansion, unpacked};
pub(crate) use script::{SCRIPT_SAMPLE, check_script};
pub(crate) use signatures::{
    MODEL_SIGNATURE_LENGTH, begins_as_model, begins_as_old_workbook, begins_as_picture, may_be_a_model,
};
pub(crate) use stream::Location;
pub use stream::Source;
