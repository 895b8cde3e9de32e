//! A model with its ids, and its file.

mod file;
mod labelled;
mod origin;
mod tensors;

pub use labelled::LabelledModel;
