//! Where bytes go.

mod file;

pub use file::{Closed, Output};

/// The last part of a file's name, but for `.gz`, in lower case.
pub(crate) fn ending(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, ending)| ending).to_owned()
}
