//! Cache lines of numbers, and the arithmetic that the kernels do on them.

use crate::Block;
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;
use std::ops::Range;

/// Numbers in a line: one AVX-512 vector, two of AVX2 or four of NEON.
pub(crate) const LANES: usize = 8;
/// The same in single precision.
pub(crate) const SINGLES: usize = 2 * LANES;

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

/// The sum of the rows of `panel` that `columns` names, each times its `value`, added to `total`.
///
/// # Safety
/// The panel must have those rows.
#[inline(always)]
pub(super) unsafe fn add_rows<S: Simd, const N: usize>(
    simd: S,
    total: &mut [Line; N],
    (panel, columns): (Panel<'_, N>, &[u32]),
    value: impl Fn(usize) -> f64,
) {
    // SAFETY: the caller vouches for the rows.
    let row = |column: u32| unsafe { panel.row_unchecked(column as usize) };
    // Independent sums hide the latency of an addition. A wide panel has enough of them with fewer.
    let chains = if N <= 2 { 4 } else { 2 };
    let ((groups, rest), mut sums) = (columns.as_chunks::<4>(), [[Line::ZERO; N]; 4]);
    for (group, columns) in groups.iter().enumerate() {
        for at in 0..4 {
            add_scaled(simd, &mut sums[at % chains], value(4 * group + at), row(columns[at]));
        }
    }
    for (at, &column) in rest.iter().enumerate() {
        add_scaled(simd, total, value(4 * groups.len() + at), row(column));
    }
    for sum in &sums[..chains] {
        add_scaled(simd, total, 1.0, sum);
    }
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

/// Asks for these lines to be brought into the cache.
#[inline(always)]
pub(super) fn prefetch<const N: usize>(_lines: *const [Line; N]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..N {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 has the instruction, which cannot fault at any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_lines.cast::<Line>().wrapping_add(line).cast()) };
    }
}

/// Asks for what lies a few rows past `range` in a vector that is read in order. A kernel that does much for each
/// entry does not run far enough ahead for the processor to see that stream in time.
#[inline(always)]
pub(super) fn read_ahead<T>(vector: &[T], range: &Range<usize>) {
    const DISTANCE: usize = 384;
    let start = vector.as_ptr().wrapping_add(range.start + DISTANCE).cast::<[Line; 2]>();
    for pair in 0..(range.len().min(DISTANCE) * size_of::<T>()).div_ceil(size_of::<[Line; 2]>()) {
        prefetch(start.wrapping_add(pair));
    }
}
