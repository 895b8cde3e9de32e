//! Warnings about values that may not be what they were read as.

use super::gap_codes::{Ends, Suspect};
use crate::entries::LabelledEntries;
use crate::error::{argument, listed};
use crate::records::format_number;

/// No more codes than this are warned of, so that the warnings stay readable.
const MOST_WARNINGS: usize = 4;
/// Of more entries than this, an even sample is looked at, which costs nothing beside reading them.
const MOST_LOOKED_AT: usize = 1 << 16;
/// A code that no one column shows plainly must be seen in at least one in this many columns.
const COLUMNS_PER_SIGHTING: usize = 5;
/// Fewer rows than this show nothing of what a column's values are like.
const FEWEST_ROWS: usize = 4;

/// Warns if lines that were taken for entries may be a table's rows.
pub(super) fn of_layout(found: &LabelledEntries) -> Option<String> {
    let rows = found.rows.len();
    (rows >= FEWEST_ROWS && rows == found.entries.coordinates.len()).then(|| {
        "the lines were read as entries, but no two have the same row; give --layout table if they are a table's rows, or --fields if the ids are in other fields".to_owned()
    })
}

/// Warns of codes for gaps among values that are all of one kind, such as ratings.
pub(super) fn of_values(found: &LabelledEntries) -> Vec<String> {
    let entries = &found.entries.coordinates;
    let mut ends = Ends::default();
    for (_, _, value) in entries.iter().step_by(entries.len().div_ceil(MOST_LOOKED_AT).max(1)) {
        ends.note(value);
    }
    let warning = |suspect: Suspect| {
        let code = spelled(suspect.value);
        format!(
            "{code} lies far from the other values, and was fitted as one; if it marks a gap, give --missing {code}"
        )
    };
    ends.codes().into_iter().map(warning).collect()
}

/// The ends of each column of a table.
pub(super) struct Columns<'a> {
    found: &'a LabelledEntries,
    ends: Vec<Ends>,
}

impl<'a> Columns<'a> {
    pub(super) fn of(found: &'a LabelledEntries) -> Self {
        let (rows, columns) = found.shape();
        if rows < FEWEST_ROWS {
            return Self { found, ends: Vec::new() };
        }
        let mut ends = vec![Ends::default(); columns];
        for (_, column, value) in found.entries.coordinates.iter() {
            ends[column].note(value);
        }
        Self { found, ends }
    }

    /// A warning for each code, with the columns that have it. `option_name` gives what an option calls a column.
    /// Lists take a grid's zeros for gaps anyway, so with `spares_zero` those are no code.
    pub(super) fn codes(&self, option_name: impl Fn(usize) -> String, spares_zero: bool) -> Vec<String> {
        let mut suspects: Vec<(Suspect, usize)> = Vec::new();
        for (column, ends) in self.ends.iter().enumerate() {
            suspects.extend(ends.codes().into_iter().map(|code| (code, column)));
        }
        suspects.retain(|(suspect, _)| !(spares_zero && suspect.value == 0.0));
        suspects.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
        let mut by_code: Vec<&[(Suspect, usize)]> = suspects.chunk_by(|a, b| a.0.value == b.0.value).collect();
        by_code.retain(|run| {
            run.iter().any(|(suspect, _)| suspect.is_plain) || COLUMNS_PER_SIGHTING * run.len() >= self.ends.len()
        });
        by_code.sort_by_key(|run| std::cmp::Reverse(run.len()));

        let mut warnings = Vec::new();
        for run in by_code.into_iter().take(MOST_WARNINGS) {
            let code = spelled(run[0].0.value);
            let columns: Vec<usize> = run.iter().map(|&(_, column)| column).collect();
            let names = listed(&columns.iter().map(|&column| option_name(column)).collect::<Vec<_>>());
            let example = argument(&format!("{}={code}", option_name(columns[0])));
            let (noun, more) = if columns.len() == 1 { ("column", "") } else { ("columns", " and so on") };
            warnings.push(format!(
                "{code} lies far from the other values in the {noun} {names}, and was fitted as one; if it marks a gap, give --missing-in {example}{more}, or --missing {code} for every column"
            ));
        }
        warnings
    }

    /// A warning, if some columns have gaps and only one value. It is for when a number was said to mark gaps.
    pub(super) fn left_constant(&self) -> Option<String> {
        let is_constant =
            |&column: &usize| self.ends[column].is_constant() && self.ends[column].count() < self.found.rows.len();
        let constant: Vec<usize> = (0..self.ends.len()).filter(is_constant).collect();
        (!constant.is_empty()).then(|| {
            format!(
                "columns that --missing leaves with one value, which all their gaps will get: {}; --missing-in marks gaps in one column alone",
                self.found.columns.list(&constant)
            )
        })
    }
}

/// A narrow float's value as it was typed, and any other exactly.
fn spelled(number: f64) -> String {
    let narrow = number as f32;
    let is_narrow = f64::from(narrow) == number && number.fract() != 0.0;
    let mut text = String::new();
    format_number(if is_narrow { narrow.to_string().parse().unwrap_or(number) } else { number }, &mut text);
    text
}
