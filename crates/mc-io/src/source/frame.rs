//! Data that has types and is in memory: a caller's frame or array, or what has been decoded of a Parquet file.

use foldhash::HashMap;
use mc_linalg::Coordinates;
use std::fmt::{Display, Write};
use std::sync::Arc;

/// Every whole number up to this size is exactly a float.
const LARGEST_EXACT: u128 = 1 << f64::MANTISSA_DIGITS;

/// Data that a caller holds.
#[derive(Debug, Clone)]
pub enum InMemory {
    /// Named columns.
    Frame(Arc<Frame>),
    /// A matrix's shape, and its cells row by row, with NaN in the gaps.
    Dense((usize, usize), Arc<Vec<f64>>),
    /// A matrix's shape, and its entries.
    Sparse((usize, usize), Arc<Coordinates>),
}

/// Named columns of one length.
#[derive(Debug, Clone, Default)]
pub struct Frame {
    pub(crate) headings: Vec<String>,
    pub(crate) columns: Vec<Cells>,
    pub(crate) rows: usize,
}

impl Frame {
    /// A frame of these headed columns. `None` if one has not this many `rows`.
    pub fn new(rows: usize, columns: Vec<(String, Cells)>) -> Option<Self> {
        let (headings, columns): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let fits = |cells: &Cells| matches!(cells, Cells::Opaque) || cells.len() == rows;
        columns.iter().all(fits).then_some(Self { headings, columns, rows })
    }
}

/// The cells of one column.
#[derive(Debug, Clone)]
pub enum Cells {
    /// NaN is a gap.
    Numbers(Vec<f64>),
    /// True, false or a gap.
    Truths(Vec<Option<bool>>),
    /// Labels, ids or times. They are never parsed, so `NA` and `12` are labels like any other.
    Texts(Texts),
    /// A column that is not looked into.
    Opaque,
}

impl Default for Cells {
    fn default() -> Self {
        Self::Numbers(Vec::new())
    }
}

impl Cells {
    /// Whole numbers. If a float cannot hold one of them, they are all taken for ids, and keep every digit as text.
    pub(crate) fn of_whole(cells: impl Iterator<Item = Option<i128>> + Clone) -> Self {
        if cells.clone().flatten().all(|number| number.unsigned_abs() <= LARGEST_EXACT) {
            return Self::Numbers(cells.map(|cell| cell.map_or(f64::NAN, |number| number as i64 as f64)).collect());
        }
        let mut texts = Texts::default();
        let mut places: HashMap<i128, u32> = HashMap::default();
        for cell in cells {
            let place = cell.map(|number| *places.entry(number).or_insert_with(|| texts.add_label(number)));
            texts.places.push(place.unwrap_or(Texts::GAP));
        }
        Self::Texts(texts)
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Truths(truths) => truths.len(),
            Self::Texts(texts) => texts.places.len(),
            Self::Opaque => 0,
        }
    }
}

/// Cells of text. Each has the place of its label, which it may share with others.
#[derive(Debug, Clone, Default)]
pub struct Texts {
    pub(crate) places: Vec<u32>,
    /// The labels one after another, and where each ends.
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    /// The place that marks a gap.
    pub const GAP: u32 = u32::MAX;

    /// Cells that have these `places` among the `labels`. One that is past their end is a gap.
    pub fn new(places: Vec<u32>, labels: &[impl AsRef<str>]) -> Self {
        let mut texts = Self { places, ..Self::default() };
        for label in labels {
            texts.add_text(label.as_ref());
        }
        texts
    }

    /// The text of each cell, if it has any.
    pub fn iter(&self) -> impl Iterator<Item = Option<&str>> {
        (0..self.places.len()).map(|row| self.get(row))
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> Option<&str> {
        self.label(self.places[row] as usize)
    }

    pub(crate) fn label_count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn label(&self, place: usize) -> Option<&str> {
        let end = *self.ends.get(place)?;
        let start = if place == 0 { 0 } else { self.ends[place - 1] };
        Some(&self.joined[start..end])
    }

    /// Adds a cell with a label of its own.
    #[inline]
    pub(crate) fn push(&mut self, cell: Option<&str>) {
        let place = cell.map_or(Self::GAP, |text| self.add_text(text));
        self.places.push(place);
    }

    #[inline]
    fn add_text(&mut self, label: &str) -> u32 {
        self.joined.push_str(label);
        self.end_label()
    }

    fn add_label(&mut self, label: impl Display) -> u32 {
        // Writing to a string cannot fail.
        _ = write!(self.joined, "{label}");
        self.end_label()
    }

    #[inline]
    fn end_label(&mut self) -> u32 {
        self.ends.push(self.joined.len());
        self.ends.len() as u32 - 1
    }
}
