//! What every front end does with files and models, so that each keeps only its arguments and its printing.

pub mod advice;
pub mod answers;
pub mod fills;
pub mod frames;
pub mod inspection;
pub mod sentences;
