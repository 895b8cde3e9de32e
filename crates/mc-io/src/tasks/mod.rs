//! What every front end does with files and models, so that each keeps only its arguments and its printing.

pub mod advice;
pub mod answers;
pub mod error_table;
pub mod fills;
pub mod frames;
pub mod held_out;
pub mod inspection;
mod lines;
pub mod lists;
pub mod plot;
pub mod ranking;
pub mod sentences;
pub mod side_features;
