//! The normal equations of one row: sums over its entries of the factor rows that they name.

use super::line::{LANES, Line};
use crate::Block;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

/// Entries in one round of passes. Their factor rows stay in the first cache from one pass to the next.
const SEGMENT: usize = 192;

/// The lower triangle of `F'F`, and `F'values`, where `F` is some rows of a block.
pub(super) struct Normal {
    /// A row for each factor, then one for the right-hand side. Rows past that are scratch.
    sums: Block,
    width: usize,
}

impl Normal {
    pub(super) fn new(width: usize) -> Self {
        Self { sums: Block::zeros(width.next_multiple_of(2) + 1, width), width }
    }

    /// Row `row` of the Gram matrix, up to the diagonal.
    #[inline(always)]
    pub(super) fn gram(&self, row: usize) -> &[f64] {
        &self.sums.row(row)[..=row]
    }

    #[inline(always)]
    pub(super) fn target(&self) -> &[f64] {
        self.sums.row(self.sums.rows() - 1)
    }

    /// Sums over the rows `columns` of `factors`.
    ///
    /// # Safety
    /// `factors` must have every row that `columns` names.
    #[inline(always)]
    pub(super) unsafe fn form<S: Simd>(&mut self, simd: S, factors: &Block, columns: &[u32], values: &[f64]) {
        assert_eq!(factors.width(), self.width);
        let lanes = size_of::<S::f64s>() / 8;
        let (height, tallest) = (self.sums.rows() - 1, if lanes == LANES { 24 } else { 12 });
        self.sums.lines_mut().fill(Line::ZERO);
        for (columns, values) in columns.chunks(SEGMENT).zip(values.chunks(SEGMENT)) {
            for vector in 0..self.width.div_ceil(lanes) {
                let diagonal = vector * lanes / 2 * 2;
                for top in (diagonal..height).step_by(tallest) {
                    let tile = Tile { factors, columns, values, vector, top, with_target: top == diagonal };
                    // SAFETY: the caller vouches for `columns`.
                    unsafe {
                        match (height - top).min(tallest) {
                            2 => tile.add::<S, 2>(simd, &mut self.sums),
                            4 => tile.add::<S, 4>(simd, &mut self.sums),
                            6 => tile.add::<S, 6>(simd, &mut self.sums),
                            8 => tile.add::<S, 8>(simd, &mut self.sums),
                            10 => tile.add::<S, 10>(simd, &mut self.sums),
                            12 => tile.add::<S, 12>(simd, &mut self.sums),
                            14 => tile.add::<S, 14>(simd, &mut self.sums),
                            16 => tile.add::<S, 16>(simd, &mut self.sums),
                            18 => tile.add::<S, 18>(simd, &mut self.sums),
                            20 => tile.add::<S, 20>(simd, &mut self.sums),
                            22 => tile.add::<S, 22>(simd, &mut self.sums),
                            _ => tile.add::<S, 24>(simd, &mut self.sums),
                        }
                    }
                }
            }
        }
    }
}

/// A part of the Gram matrix that fits in registers: one SIMD vector wide, from row `top` down.
struct Tile<'a> {
    factors: &'a Block,
    columns: &'a [u32],
    values: &'a [f64],
    vector: usize,
    top: usize,
    with_target: bool,
}

impl Tile<'_> {
    /// # Safety
    /// `factors` must have every row that `columns` names.
    #[inline(always)]
    unsafe fn add<S: Simd, const HEIGHT: usize>(&self, simd: S, sums: &mut Block) {
        let (numbers, vectors) = (self.factors.padded(), cast_slice::<_, S::f64s>(self.factors.lines()));
        let row_numbers = self.factors.stride() * LANES;
        let row_vectors = row_numbers * 8 / size_of::<S::f64s>();
        assert!(self.top + HEIGHT <= row_numbers && self.vector < row_vectors);

        let (mut tile, mut target) = ([simd.splat_f64s(0.0); HEIGHT], simd.splat_f64s(0.0));
        for (&column, &value) in self.columns.iter().zip(self.values) {
            // SAFETY: the caller vouches for the row, and the assertion for the places within it.
            let (across, down) = unsafe {
                let down = &*numbers.as_ptr().add(column as usize * row_numbers + self.top).cast::<[f64; HEIGHT]>();
                (*vectors.get_unchecked(column as usize * row_vectors + self.vector), down)
            };
            for (sum, &factor) in tile.iter_mut().zip(down) {
                *sum = simd.mul_add_e_f64s(simd.splat_f64s(factor), across, *sum);
            }
            target = simd.mul_add_e_f64s(simd.splat_f64s(value), across, target);
        }

        let last = sums.rows() - 1;
        let sums = cast_slice_mut::<_, S::f64s>(sums.lines_mut());
        for (row, part) in (self.top..).zip(tile) {
            sums[row * row_vectors + self.vector] = simd.add_f64s(sums[row * row_vectors + self.vector], part);
        }
        if self.with_target {
            sums[last * row_vectors + self.vector] = simd.add_f64s(sums[last * row_vectors + self.vector], target);
        }
    }
}
