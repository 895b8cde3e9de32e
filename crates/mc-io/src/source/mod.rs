//! Where bytes come from: opening, unpacking and decoding.

mod encoding;
mod packing;
mod script;
mod signatures;
mod stream;

pub(crate) use encoding::{decode, decoded};
pub(crate) use packing::{check_expansion, unpacked};
pub(crate) use script::{SCRIPT_SAMPLE, check_script};
pub(crate) use signatures::{
    MODEL_SIGNATURE_LENGTH, begins_as_model, begins_as_old_workbook, begins_as_picture, may_be_a_model,
};
pub use stream::Source;
