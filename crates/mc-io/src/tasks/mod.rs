//! What every front end does with files and models, so that each keeps only its arguments and its printing.

pub mod advice;
pub mod answers;
pub mod by_id;
pub mod error_table;
pub mod fills;
pub mod fitting;
pub mod frames;
pub mod held_out;
pub mod inspection;
mod lines;
pub mod lists;
mod new_rows;
pub mod plot;
pub mod ranking;
pub mod report;
pub mod sentences;
pub mod separation;
pub mod side_features;
pub mod testing;
pub mod work;
