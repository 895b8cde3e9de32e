//! Cache lines of numbers, and the arithmetic that the kernels do on them.

use crate::Block;
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

/// Numbers in a line: one AVX-512 vector, two of AVX2 or four of NEON.
pub(crate) const LANES: usize = 8;

/// One aligned cache line.
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line(pub(crate) [f64; LANES]);

impl Line {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
}

/// `sum += scale * term`.
#[inline(always)]
pub(super) fn add_scaled<S: Simd, const N: usize>(simd: S, sum: &mut [Line; N], scale: f64, term: &[Line; N]) {
    let scale = simd.splat_f64s(scale);
    for (sum, term) in cast_slice_mut::<_, S::f64s>(sum).iter_mut().zip(cast_slice(term)) {
        *sum = simd.mul_add_e_f64s(scale, *term, *sum);
    }
}

#[inline(always)]
pub(super) fn scaled<S: Simd, const N: usize>(simd: S, scale: f64, term: &[Line; N]) -> [Line; N] {
    let mut product = [Line::ZERO; N];
    add_scaled(simd, &mut product, scale, term);
    product
}

#[inline(always)]
pub(super) fn dot<S: Simd, const N: usize>(simd: S, a: &[Line; N], b: &[Line; N]) -> f64 {
    let (a, b) = (cast_slice::<_, S::f64s>(a), cast_slice::<_, S::f64s>(b));
    let mut sum = simd.mul_f64s(a[0], b[0]);
    for at in 1..size_of::<[Line; N]>() / size_of::<S::f64s>() {
        sum = simd.mul_add_e_f64s(a[at], b[at], sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// The `N` lines that start at `at`.
#[inline(always)]
pub(super) fn lines_at<const N: usize>(lines: &mut [Line], at: usize) -> &mut [Line; N] {
    lines[at..].first_chunk_mut().expect("a panel lies within its row")
}

/// `N` lines of each row of a block.
#[derive(Clone, Copy)]
pub(super) struct Panel<'a, const N: usize> {
    block: &'a Block,
    lines: &'a [Line],
    stride: usize,
    first: usize,
}

impl<'a, const N: usize> Panel<'a, N> {
    #[inline(always)]
    pub(super) fn new(block: &'a Block, first: usize) -> Self {
        assert!(first + N <= block.stride());
        Self { block, lines: block.lines(), stride: block.stride(), first }
    }

    #[inline(always)]
    pub(super) fn row(self, row: usize) -> &'a [Line; N] {
        assert!(row < self.block.rows());
        // SAFETY: just checked.
        unsafe { self.row_unchecked(row) }
    }

    /// # Safety
    /// The block must have this row.
    #[inline(always)]
    pub(super) unsafe fn row_unchecked(self, row: usize) -> &'a [Line; N] {
        debug_assert!(row < self.block.rows());
        // SAFETY: the block holds `stride` lines for each row, and `new` checked that the panel ends within one.
        unsafe { &*self.lines.as_ptr().add(self.first).add(row * self.stride).cast() }
    }
}
