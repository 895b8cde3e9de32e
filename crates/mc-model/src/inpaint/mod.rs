//! Filling the missing pixels of a picture.
//!
//! `picture` chooses between two ways to fill a `canvas`: from its `patches`, or from a fit of the `whole`.

mod canvas;
mod patches;
pub(crate) mod picture;
mod whole;
