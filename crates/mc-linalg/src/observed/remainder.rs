//! Entries less some that are held out, without a copy of them.

use super::Observed;
use crate::lots::{self, DRAWN, Lots};
use crate::parallel;
use std::ops::Range;

/// The entries of a matrix, less some of them. It shares the memory of both.
#[derive(Debug, Clone)]
pub struct Remainder {
    all: Observed,
    held: Observed,
}

impl Remainder {
    /// All the entries.
    pub fn whole(all: &Observed) -> Self {
        let (rows, _) = all.shape();
        Self { all: all.clone(), held: Observed::from_rows(all.shape(), vec![0; rows + 1], Vec::new(), Vec::new()) }
    }

    /// All but the `held` ones, which must be among them. Methods may panic if they are not.
    pub fn new(all: &Observed, held: &Observed) -> Self {
        assert_eq!(all.shape(), held.shape(), "the shapes differ");
        Self { all: all.clone(), held: held.clone() }
    }

    /// Holds out each entry with this `chance`, by a hash of its row, its column and the seed.
    pub fn by_hash(all: &Observed, chance: f64, seed: u64) -> Self {
        let bound = lots::bound(chance);
        let of_band = |rows: Range<usize>| {
            let mut places = Vec::new();
            for row in rows {
                let (of_row, entries) = (Lots::of_row(row, seed), all.row_range(row));
                for (start, columns) in entries.clone().step_by(DRAWN).zip(all.columns()[entries].chunks(DRAWN)) {
                    places.extend(lots::places(of_row.under(columns, |_| bound)).map(|place| start + place));
                }
            }
            places
        };
        Self::without(all, &all.map_bands(64, of_band).concat())
    }

    /// Holds out the entries at these `places` among all, which rise.
    fn without(all: &Observed, places: &[usize]) -> Self {
        let mut before = 0;
        let mut offsets = Vec::with_capacity(all.offsets().len());
        for &offset in all.offsets() {
            before += places[before..].iter().take_while(|&&place| place < offset).count();
            offsets.push(before);
        }
        let columns = places.iter().map(|&place| all.columns()[place]).collect();
        let values = places.iter().map(|&place| all.values()[place]).collect();
        Self { all: all.clone(), held: Observed::from_rows(all.shape(), offsets, columns, values) }
    }

    /// The entries that remain and those that are held out, together.
    pub fn all(&self) -> &Observed {
        &self.all
    }

    /// The entries that are held out.
    pub fn held(&self) -> &Observed {
        &self.held
    }

    /// The rows and columns of the whole matrix.
    pub fn shape(&self) -> (usize, usize) {
        self.all.shape()
    }

    /// The number of entries that remain.
    pub fn len(&self) -> usize {
        self.all.len() - self.held.len()
    }

    /// Whether none remains.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The share of the matrix that remains.
    pub fn density(&self) -> f64 {
        self.all.density() - self.held.density()
    }

    /// The number that remain in one row.
    #[inline]
    pub fn row_len(&self, row: usize) -> usize {
        self.all.row_range(row).len() - self.held.row_range(row).len()
    }

    /// The number that remain in one column.
    #[inline]
    pub fn column_len(&self, column: usize) -> usize {
        self.all.column_len(column) - self.held.column_len(column)
    }

    /// The columns and values that remain in one row, in order, as the stretches between those that are held out.
    #[inline]
    pub fn stretches(&self, row: usize) -> impl Iterator<Item = (&[u32], &[f64])> {
        let Range { mut start, end } = self.all.row_range(row);
        let held = self.held.columns()[self.held.row_range(row)].iter().copied();
        held.map(Some).chain([None]).map(move |held| {
            let rest = &self.all.columns()[start..end];
            let length = held.map_or(rest.len(), |held| rest.partition_point(|&column| column < held));
            let stretch = (&rest[..length], &self.all.values()[start..start + length]);
            start += length + 1;
            stretch
        })
    }

    /// The `(column, value)` pairs that remain in one row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        self.stretches(row)
            .flat_map(|(columns, values)| columns.iter().map(|&column| column as usize).zip(values.iter().copied()))
    }

    /// Where each row would start among the entries that remain, and last where they all end.
    pub fn offsets(&self) -> Vec<usize> {
        self.all.offsets().iter().zip(self.held.offsets()).map(|(all, held)| all - held).collect()
    }

    /// A copy of the entries that remain, with the values `change(row, column, value)`.
    pub fn to_observed(&self, change: impl Fn(usize, usize, f64) -> f64 + Sync) -> crate::Result<Observed> {
        if self.held.is_empty() {
            return self.all.par_map(change);
        }
        let offsets = self.offsets();
        let (mut columns, mut values) = (vec![0; self.len()], vec![0.0; self.len()]);
        let tasks = parallel::with_entries(self.all.bands(64), &offsets, &mut columns, &mut values);
        parallel::map(tasks, |(rows, columns, values)| {
            let mut places = columns.iter_mut().zip(values);
            for row in rows {
                for (kept_columns, kept_values) in self.stretches(row) {
                    for ((&column, &value), place) in kept_columns.iter().zip(kept_values).zip(&mut places) {
                        (*place.0, *place.1) = (column, change(row, column as usize, value));
                    }
                }
            }
        });
        Observed::from_rows(self.shape(), offsets, columns, values).checked()
    }

    /// The same for the transposed matrix, which is a copy.
    pub fn transposed(&self) -> Self {
        Self { all: self.all.transposed(), held: self.held.transposed() }
    }
}
