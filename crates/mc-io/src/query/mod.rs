//! Reading what a model is asked.

mod new_rows;
mod pairs;
mod read;
mod text_fields;

pub use new_rows::NewRows;
pub use pairs::Pairs;
pub use read::Query;
