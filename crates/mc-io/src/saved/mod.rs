//! A model with its ids, and its file.

mod file;
mod labelled;
mod tensors;

pub use labelled::LabelledModel;
