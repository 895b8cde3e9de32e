//! Naming several files after one.

use super::destination::Destination;
use std::path::{Path, PathBuf};

/// Whether a path leads to a regular file, or to a place for one: not to a descriptor, a device, a pipe or a folder.
/// One that cannot be looked at counts as a file, and fails when it is written.
pub fn is_for_a_file(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::File(_)) | Err(_))
}

/// `path`, with a number before the endings that give its format and its compression.
pub fn with_number(path: &Path, number: usize) -> PathBuf {
    let compression = path.extension().filter(|ending| ending.eq_ignore_ascii_case("gz"));
    let unpacked = if compression.is_some() { path.with_extension("") } else { path.to_owned() };
    let mut name = unpacked.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    for ending in unpacked.extension().into_iter().chain(compression) {
        name.push(".");
        name.push(ending);
    }
    path.with_file_name(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_number_comes_before_the_format_and_the_compression() {
        let names = [
            ("filled.csv", "filled-7.csv"),
            ("filled.csv.GZ", "filled-7.csv.GZ"),
            ("filled.gz", "filled-7.gz"),
            ("v1.2/filled", "v1.2/filled-7"),
            ("filled.v2.xlsx", "filled.v2-7.xlsx"),
            (".filled", ".filled-7"),
        ];
        for (name, numbered) in names {
            assert_eq!(with_number(Path::new(name), 7), Path::new(numbered));
        }
    }
}
