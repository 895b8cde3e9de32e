//! The inner products of one factor row with the rows that its entries name.

use super::line::{LANES, Line, Panel};
use bytemuck::cast_slice;
use pulp::Simd;

/// Sets `output` to `base` plus `own . others[column]` for each of `columns`. Without a base, it adds to `output`.
///
/// # Safety
/// `others` must have every row that `columns` names.
#[inline(always)]
pub(super) unsafe fn add_products<S: Simd, const N: usize>(
    simd: S,
    (own, others): (&[Line; N], Panel<'_, N>),
    columns: &[u32],
    base: Option<&[f64]>,
    output: &mut [f64],
) {
    let products = Products { simd, own, others };
    let (Some(last_columns), Some(&last_base)) = (columns.last_chunk(), base.unwrap_or(output).last_chunk()) else {
        for (at, &column) in columns.iter().enumerate() {
            // SAFETY: the caller vouches for the row.
            output[at] = base.unwrap_or(output)[at] + simd.reduce_sum_f64s(unsafe { products.unsummed(column) });
        }
        return;
    };
    // The last group overlaps the one before, so that none is partial. Its base is read before that is overwritten.
    let whole = (columns.len() - 1) / LANES;
    for (group, columns) in columns.as_chunks().0[..whole].iter().enumerate() {
        let base = base.unwrap_or(output).as_chunks().0[group];
        // SAFETY: the caller vouches for the rows.
        output.as_chunks_mut().0[group] = unsafe { products.added_to(base, columns) };
    }
    if let Some(last) = output.last_chunk_mut() {
        // SAFETY: as above.
        *last = unsafe { products.added_to(last_base, last_columns) };
    }
}

struct Products<'a, S, const N: usize> {
    simd: S,
    own: &'a [Line; N],
    others: Panel<'a, N>,
}

impl<S: Simd, const N: usize> Products<'_, S, N> {
    /// A vector whose lanes sum to the product.
    ///
    /// # Safety
    /// `others` must have this row.
    #[inline(always)]
    unsafe fn unsummed(&self, column: u32) -> S::f64s {
        // SAFETY: the caller vouches for the row.
        let other = cast_slice::<_, S::f64s>(unsafe { self.others.row_unchecked(column as usize) });
        let own = cast_slice::<_, S::f64s>(self.own);
        let mut sum = self.simd.mul_f64s(own[0], other[0]);
        for at in 1..size_of::<[Line; N]>() / size_of::<S::f64s>() {
            sum = self.simd.mul_add_e_f64s(own[at], other[at], sum);
        }
        sum
    }

    /// # Safety
    /// `others` must have these rows.
    #[inline(always)]
    unsafe fn added_to(&self, mut base: [f64; LANES], columns: &[u32; LANES]) -> [f64; LANES] {
        let mut vectors = [self.simd.splat_f64s(0.0); LANES];
        for at in 0..LANES {
            // SAFETY: the caller vouches for the rows.
            vectors[at] = unsafe { self.unsummed(columns[at]) };
        }
        #[cfg(target_arch = "x86_64")]
        if size_of::<S::f64s>() == size_of::<Line>() {
            // SAFETY: on this architecture only AVX-512 has vectors of a whole line, and `simd` proves that it is here.
            return bytemuck::cast(unsafe { add_sums_avx512(bytemuck::cast(base), bytemuck::cast(vectors)) });
        }
        for at in 0..LANES {
            base[at] += self.simd.reduce_sum_f64s(vectors[at]);
        }
        base
    }
}

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Adds the sum of each vector to its lane of `base`. Folding them in pairs takes 21 instructions, and one by one 48.
///
/// # Safety
/// The processor must have AVX-512.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn add_sums_avx512(base: __m512d, [a, b, c, d, e, f, g, h]: [__m512d; LANES]) -> __m512d {
    macro_rules! fold {
        (lanes $a:expr, $b:expr) => {
            _mm512_add_pd(_mm512_unpacklo_pd($a, $b), _mm512_unpackhi_pd($a, $b))
        };
        (pairs $a:expr, $b:expr) => {
            _mm512_add_pd(_mm512_shuffle_f64x2::<0b10_00_10_00>($a, $b), _mm512_shuffle_f64x2::<0b11_01_11_01>($a, $b))
        };
    }
    // SAFETY: the caller vouches for the instructions.
    unsafe {
        let [ab, cd, ef, gh] = [fold!(lanes a, b), fold!(lanes c, d), fold!(lanes e, f), fold!(lanes g, h)];
        let [first, second] = [fold!(pairs ab, cd), fold!(pairs ef, gh)];
        _mm512_add_pd(base, fold!(pairs first, second))
    }
}
