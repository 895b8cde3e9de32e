//! The columns that a folder's names hold, as in `year=2024/part-0.parquet`.

use crate::records::Field;
use percent_encoding::percent_decode_str;
use std::path::Path;

/// What Hive, Spark and Arrow name the folder of the rows that have no value.
const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// A heading, and the value that all the rows of a part have under it.
#[derive(Debug, Clone)]
pub(super) struct Partition {
    pub(super) heading: String,
    value: String,
}

impl Partition {
    /// Those in the path from a folder to one of its parts.
    pub(super) fn all_in(folder: &Path, part: &Path) -> Vec<Self> {
        let between = part.parent().and_then(|parent| parent.strip_prefix(folder).ok());
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut partitions = Vec::new();
        for name in between.into_iter().flatten() {
            if let Some((heading, value)) = name.to_string_lossy().split_once('=') {
                partitions.push(Self { heading: decoded(heading), value: decoded(value) });
            }
        }
        partitions
    }

    /// A whole number in its shortest spelling is one, and anything else is text.
    pub(super) fn field(&self) -> Field<'_> {
        match self.value.parse::<i32>() {
            _ if self.value == NO_VALUE => Field::EMPTY,
            Ok(number) if number.to_string() == self.value => Field::Number(number.into()),
            _ => Field::Label(&self.value),
        }
    }
}
