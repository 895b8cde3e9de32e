//! A band of rows, stored so that sums over its entries stay in the cache, both by rows and by columns.

use crate::observed::Remainder;
use std::ops::Range;

/// A tile has this many columns, or a power of two times that if its rows would have under so many entries in it.
const TILE_COLUMNS: usize = 1 << 11;
const SHORTEST_RUN: usize = 10;

/// The entries of a band of rows, in single precision and about 9 bytes each.
#[derive(Debug, Clone)]
pub struct Tiles {
    /// Side by side. Each has a run for each row that has entries in it.
    tiles: Vec<Extent>,
    /// The runs and the values of all the tiles. Many small vectors would waste a tenth of their memory.
    by_row: Runs,
    values: Vec<f32>,
    /// A run for each column that has entries.
    by_column: Runs,
    counts: Vec<u32>,
    width: usize,
}

/// Where a tile is among the columns, and among the heads and the entries of the runs by row.
#[derive(Debug, Clone)]
struct Extent {
    first_column: usize,
    heads: Range<usize>,
    entries: Range<usize>,
}

/// One tile. Its runs count their columns from its first.
pub(crate) struct Tile<R, V> {
    pub(crate) first_column: usize,
    pub(crate) runs: R,
    pub(crate) values: V,
}

/// The entries of some lines. Each names a line of the other side, which the band has.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Runs<H = Vec<(u32, u32)>, O = Vec<u16>> {
    /// A line, and where its entries end.
    pub(crate) heads: H,
    pub(crate) others: O,
}

pub(crate) type RunsRef<'a> = Runs<&'a [(u32, u32)], &'a [u16]>;

impl Tiles {
    /// The most rows in a band.
    pub const MOST_ROWS: usize = 1 << 16;

    /// These `rows` of the entries, with the values `change(row, column, value)`.
    ///
    /// # Panics
    /// If they are too many, or have 2^32 entries.
    pub fn new(entries: &Remainder, rows: Range<usize>, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let width = entries.shape().1;
        let counts: Vec<u32> = rows.clone().map(|row| entries.row_len(row) as u32).collect();
        let total: usize = counts.iter().map(|&count| count as usize).sum();
        assert!(rows.len() <= Self::MOST_ROWS && u32::try_from(total).is_ok(), "the band is too large");
        let mut in_columns = vec![0u32; width];
        for row in rows.clone() {
            for (columns, _) in entries.stretches(row) {
                columns.iter().for_each(|&column| in_columns[column as usize] += 1);
            }
        }

        let columns_for_a_run = (SHORTEST_RUN * width).saturating_mul(rows.len()) / total.max(1);
        let tile_width = columns_for_a_run.clamp(TILE_COLUMNS, 1 << 16).next_power_of_two();
        let mut tiles: Vec<Tile<Runs, Vec<f32>>> = Vec::new();
        for (first_column, counts) in (0..).step_by(tile_width).zip(in_columns.chunks(tile_width)) {
            let count = counts.iter().sum::<u32>() as usize;
            let runs = Runs { heads: Vec::with_capacity(count.min(rows.len())), others: Vec::with_capacity(count) };
            tiles.push(Tile { first_column, runs, values: Vec::with_capacity(count) });
        }
        let (mut by_column, mut next) = Runs::with_room(in_columns);

        for (place, row) in rows.enumerate() {
            for (mut columns, mut values) in entries.stretches(row) {
                for &column in columns {
                    by_column.others[next[column as usize] as usize] = place as u16;
                    next[column as usize] += 1;
                }
                while let Some(&first) = columns.first() {
                    let tile = &mut tiles[first as usize / tile_width];
                    let length = columns.partition_point(|&column| (column as usize) < tile.first_column + tile_width);
                    let cells = columns[..length].iter().zip(values);
                    tile.values.extend(cells.map(|(&column, &value)| change(row, column as usize, value) as f32));
                    tile.runs.extend(
                        place,
                        columns[..length].iter().map(|&column| (column as usize - tile.first_column) as u16),
                    );
                    (columns, values) = (&columns[length..], &values[length..]);
                }
            }
        }

        let heads = Vec::with_capacity(tiles.iter().map(|tile| tile.runs.heads.len()).sum());
        let by_row = Runs { heads, others: Vec::with_capacity(total) };
        let mut joined =
            Self { tiles: Vec::new(), by_row, values: Vec::with_capacity(total), by_column, counts, width };
        tiles.into_iter().for_each(|tile| joined.push(tile));
        joined
    }

    fn push(&mut self, Tile { first_column, runs, values }: Tile<Runs, Vec<f32>>) {
        let (first_head, first_entry) = (self.by_row.heads.len(), self.values.len());
        self.by_row.heads.extend(runs.heads);
        self.by_row.others.extend(runs.others);
        self.values.extend(values);
        let (heads, entries) = (first_head..self.by_row.heads.len(), first_entry..self.values.len());
        self.tiles.push(Extent { first_column, heads, entries });
    }

    pub(crate) fn tiles(&self) -> impl Iterator<Item = Tile<RunsRef<'_>, &[f32]>> {
        self.tiles.iter().cloned().map(|Extent { first_column, heads, entries }| {
            let runs = Runs { heads: &self.by_row.heads[heads], others: &self.by_row.others[entries.clone()] };
            Tile { first_column, runs, values: &self.values[entries] }
        })
    }

    pub(crate) fn by_column(&self) -> RunsRef<'_> {
        Runs { heads: &self.by_column.heads, others: &self.by_column.others }
    }

    /// Its rows, and the columns of the whole matrix.
    pub fn shape(&self) -> (usize, usize) {
        (self.counts.len(), self.width)
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.by_column.others.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of entries in each row.
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }
}

impl Runs {
    /// Runs of these lengths, still to be filled, and where each starts.
    fn with_room(mut lengths: Vec<u32>) -> (Self, Vec<u32>) {
        let (mut heads, mut end) = (Vec::new(), 0);
        for (line, length) in lengths.iter_mut().enumerate() {
            let start = end;
            end += std::mem::replace(length, start);
            if end > start {
                heads.push((line as u32, end));
            }
        }
        heads.shrink_to_fit();
        (Self { heads, others: vec![0; end as usize] }, lengths)
    }

    /// Adds entries to the last line, or to a new one.
    fn extend(&mut self, line: usize, others: impl Iterator<Item = u16>) {
        self.others.extend(others);
        self.heads.pop_if(|last| last.0 as usize == line);
        self.heads.push((line as u32, self.others.len() as u32));
    }
}
