//! A model with its ids, and its file.

mod file;
mod labelled;
mod lists;
mod origin;
mod tensors;

pub use labelled::LabelledModel;
pub(crate) use lists::failure;
