//! Reading what a model is asked.

mod id_list;
mod new_people;
mod new_rows;
mod pairs;
mod read;
mod text_fields;

pub(crate) use id_list::IdList;
pub use new_people::NewPeople;
pub use new_rows::NewRows;
pub use pairs::Pairs;
pub use read::Query;
