//! Labelled entries: what every format is read into.

use crate::error::{Error, Result};
use crate::labels::Labels;
use mc_linalg::Coordinates;
use mc_linalg::internal::ensure_memory;

const ROOM_CHECKED_EVERY: usize = 1 << 22;
/// The least memory that a fit takes for each entry, in bytes.
pub(crate) const BYTES_PER_ENTRY: f64 = 40.0;
/// The value of an entry whose line has none.
pub(crate) const CLICK: f64 = 1.0;

/// The numbers of a file, with their ids and an account of how they were read.
#[derive(Debug, Clone)]
pub(crate) struct LabelledEntries {
    pub(crate) rows: Labels,
    pub(crate) columns: Labels,
    pub(crate) entries: Collected,
    /// Phrases that say how the file was read.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl LabelledEntries {
    /// A matrix from a file without labels.
    pub(crate) fn numbered((rows, columns): (usize, usize), entries: Collected, note: String) -> Self {
        Self {
            rows: Labels::numbered(rows),
            columns: Labels::numbered(columns),
            entries,
            notes: vec![note],
            warnings: Vec::new(),
        }
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }
}

/// Entries, and the lines that they were on.
#[derive(Debug, Clone, Default)]
pub(crate) struct Collected {
    pub(crate) coordinates: Coordinates,
    /// An entry's position and line, wherever that is not the line after the last.
    runs: Vec<(usize, usize)>,
}

impl Collected {
    #[inline(always)]
    pub(crate) fn push(&mut self, (row, column): (u32, u32), value: f64, line: usize) {
        let position = self.coordinates.len();
        if self.runs.last().is_none_or(|&(start, first)| first + (position - start) != line) {
            self.runs.push((position, line));
        }
        self.coordinates.push(row, column, value);
    }

    /// The line of the entry at this position, or 0 if it was not on one.
    pub(crate) fn line_of(&self, position: usize) -> usize {
        let run = self.runs[..self.runs.partition_point(|&(start, _)| start <= position)].last();
        run.map_or(0, |(start, first)| first + (position - start))
    }

    /// Whether [`ensure_room`](Self::ensure_room) has anything to do. A line may add two entries.
    #[inline]
    pub(crate) fn is_due_a_check(&self) -> bool {
        self.coordinates.len() % ROOM_CHECKED_EVERY < 2
    }

    /// Checks now and then that the entries so far, and the fit that will follow, have room.
    #[inline]
    pub(crate) fn ensure_room(&self, name: &str) -> Result<()> {
        if !self.is_due_a_check() {
            return Ok(());
        }
        let entries = self.coordinates.len();
        ensure_memory(|| format!("a fit of over {entries} entries"), BYTES_PER_ENTRY * entries as f64)
            .map_err(|error| Error::new(name, error))
    }
}

impl From<Coordinates> for Collected {
    fn from(coordinates: Coordinates) -> Self {
        Self { coordinates, runs: Vec::new() }
    }
}
