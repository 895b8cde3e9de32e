//! Which cells a model was fitted to.

use crate::stored::{Array, NamedArrays, Stored, unsound};
use mc_linalg::Result;
use mc_linalg::internal::{Pattern, Unsound};

/// Which cells were fitted.
pub(crate) type Seen = Pattern;

/// The names of a pattern's two arrays: its offsets, and its columns.
pub(super) type Names = [&'static str; 2];
pub(super) const SEEN: Names = ["seen_offsets", "seen_columns"];

/// How many gaps come before this one, row by row. A cell that was seen is not a gap.
pub(super) fn gaps_before(seen: &Seen, row: usize, column: usize) -> Option<usize> {
    let seen_in_row = seen.row(row).binary_search(&(column as u32)).err()?;
    Some(row * seen.shape().1 + column - seen.row_range(row).start - seen_in_row)
}

pub(super) fn to_arrays(pattern: &Pattern, [offsets, columns]: Names) -> NamedArrays<'_> {
    vec![(offsets, Array::offsets(pattern.offsets())), (columns, Array::indices(pattern.columns()))]
}

pub(super) fn from_stored(stored: &mut Stored<'_>, names: Names, (rows, width): (usize, usize)) -> Result<Pattern> {
    let entries = stored.axis(names[1], 0)?;
    let columns = stored.indices(names[1], entries)?;
    let offsets = stored.offsets(names[0], rows + 1)?;
    Pattern::from_rows(offsets, columns, width).map_err(|part| match part {
        Unsound::Offsets => unsound(names[0]),
        Unsound::Columns => unsound(names[1]),
    })
}
