//! The inner products of a few rows of factors with the factors of every column, in single precision.
//!
//! Each product is summed in the order of the factors, so a row gets the same bits alone as among others.

use super::line::{Line, SINGLES};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

/// The columns in a panel. At rank 128 a panel takes 32 KiB, and stays near the processor while the rows pass it.
const PANEL: usize = 64;
/// The rows that are multiplied at once. With a quarter of a panel or more, their sums fill three registers in four.
const TILE: usize = 6;
/// A thread holds the products of at most this many rows at once. More would gain nothing.
const MOST_ROWS: usize = 8 * TILE;
/// With many columns it holds fewer rows, so that their products number about this many.
const HELD_PRODUCTS: usize = 1 << 20;

/// One factor of each column of a panel.
type Strip = [Line; PANEL / SINGLES];

/// The factors of all the columns, turned so that neighbouring columns fill a vector.
#[derive(Debug, Clone, PartialEq)]
pub struct Panels {
    strips: Vec<Strip>,
    columns: usize,
    rank: usize,
}

impl Panels {
    /// From `rank` factors for each of the columns.
    pub fn new<'a>(columns: usize, rank: usize, factors: impl Fn(usize) -> &'a [f32]) -> Self {
        let mut strips = vec![[Line::ZERO; PANEL / SINGLES]; columns.div_ceil(PANEL) * rank];
        let numbers: &mut [f32] = cast_slice_mut(&mut strips);
        for column in 0..columns {
            let first = column / PANEL * PANEL * rank + column % PANEL;
            for (factor, &value) in factors(column)[..rank].iter().enumerate() {
                numbers[first + factor * PANEL] = value;
            }
        }
        Self { strips, columns, rank }
    }

    /// What `finish` makes of the place of each of `rows`, and of `start` plus its products with every column. It runs
    /// in parallel, and each thread holds the products of a few rows.
    ///
    /// # Panics
    /// Unless `start` has a number for each column, and the ranks agree.
    pub fn map_products<T: Send>(
        &self,
        rows: &[&[f32]],
        start: &[f32],
        finish: impl Fn(usize, &mut [f32]) -> T + Sync,
    ) -> Vec<T> {
        self.map_products_on(Arch::new(), rows, start, finish)
    }

    pub(super) fn map_products_on<T: Send>(
        &self,
        arch: Arch,
        rows: &[&[f32]],
        start: &[f32],
        finish: impl Fn(usize, &mut [f32]) -> T + Sync,
    ) -> Vec<T> {
        assert_eq!(start.len(), self.columns, "there must be a start for each column");
        assert!(rows.iter().all(|row| row.len() == self.rank), "the ranks differ");
        let length = self.columns.next_multiple_of(PANEL);
        let mut start = start.to_vec();
        start.resize(length, 0.0);

        let at_once = (HELD_PRODUCTS / length.max(1)).clamp(1, MOST_ROWS).next_multiple_of(TILE);
        let work = |products: &mut Vec<f32>, (batch, rows): (usize, &[&[f32]])| -> Vec<T> {
            products.resize(rows.len() * length, 0.0);
            arch.dispatch(Product { panels: self, rows, start: &start, products });
            let of_row = |row: usize| finish(batch * at_once + row, &mut products[row * length..][..self.columns]);
            (0..rows.len()).map(of_row).collect()
        };
        if rows.len() <= at_once {
            return work(&mut Vec::new(), (0, rows));
        }
        rows.par_chunks(at_once).enumerate().map_init(Vec::new, work).flatten_iter().collect()
    }
}

struct Product<'a> {
    panels: &'a Panels,
    rows: &'a [&'a [f32]],
    start: &'a [f32],
    products: &'a mut [f32],
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let tiled = self.rows.len() / TILE * TILE;
        for panel in 0..self.start.len() / PANEL {
            for first in (0..tiled).step_by(TILE) {
                if S::REGISTER_COUNT >= 32 {
                    self.tile::<S, TILE, 4>(simd, panel, first);
                } else {
                    self.tile::<S, TILE, 2>(simd, panel, first);
                }
            }
            for row in tiled..self.rows.len() {
                self.tile::<S, 1, 4>(simd, panel, row);
            }
        }
    }
}

impl Product<'_> {
    /// Multiplies `ROWS` rows from `first` with one panel, `VECTORS` vectors of columns at a time.
    #[inline(always)]
    fn tile<S: Simd, const ROWS: usize, const VECTORS: usize>(&mut self, simd: S, panel: usize, first: usize) {
        let rank = self.panels.rank;
        let strips = &self.panels.strips[panel * rank..][..rank];
        let mut rows: [&[f32]; ROWS] = [&[]; ROWS];
        for (at, row) in rows.iter_mut().enumerate() {
            *row = &self.rows[first + at][..rank];
        }
        let group_columns = size_of::<[S::f32s; VECTORS]>() / size_of::<f32>();
        for group in 0..PANEL / group_columns {
            let column = panel * PANEL + group * group_columns;
            let mut start = [simd.splat_f32s(0.0); VECTORS];
            cast_slice_mut(&mut start).copy_from_slice(&self.start[column..][..group_columns]);
            let mut sums = [start; ROWS];
            for factor in 0..rank {
                let vectors = &cast_slice::<_, S::f32s>(&strips[factor])[group * VECTORS..][..VECTORS];
                for row in 0..ROWS {
                    let own = simd.splat_f32s(rows[row][factor]);
                    for at in 0..VECTORS {
                        sums[row][at] = simd.mul_add_e_f32s(own, vectors[at], sums[row][at]);
                    }
                }
            }
            for (row, sums) in (first..).zip(sums) {
                self.products[row * self.start.len() + column..][..group_columns].copy_from_slice(cast_slice(&sums));
            }
        }
    }
}
