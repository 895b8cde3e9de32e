//! Summing the lanes of eight vectors at once.

use crate::grouped::GROUP;
use pulp::Simd;

/// The sum of each vector's lanes, or a `base` less that. Folding the vectors into each other takes a third of the
/// instructions.
#[inline(always)]
pub(super) fn sum_each<S: Simd>(simd: S, vectors: [S::f32s; GROUP], base: Option<&[f32; GROUP]>) -> [f32; GROUP] {
    #[cfg(target_arch = "x86_64")]
    match size_of::<S::f32s>() {
        // SAFETY: on this architecture only AVX-512 has vectors of this size, and `simd` proves that it is here.
        64 => return unsafe { x86::taken_from(base, x86::sum_each_avx512(bytemuck::cast(vectors))) },
        // SAFETY: the same, for AVX2.
        32 => return unsafe { x86::taken_from(base, x86::sum_each_avx2(bytemuck::cast(vectors))) },
        _ => {}
    }
    let mut sums = [0.0; GROUP];
    for at in 0..GROUP {
        let sum = simd.reduce_sum_f32s(vectors[at]);
        sums[at] = base.map_or(sum, |base| base[at] - sum);
    }
    sums
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    /// # Safety
    /// The processor must have AVX.
    #[inline(always)]
    pub(super) unsafe fn taken_from(base: Option<&[f32; 8]>, sums: __m256) -> [f32; 8] {
        let Some(&base) = base else { return bytemuck::cast(sums) };
        // SAFETY: the caller vouches for the instruction.
        bytemuck::cast(unsafe { _mm256_sub_ps(bytemuck::cast(base), sums) })
    }

    /// # Safety
    /// The processor must have AVX-512.
    #[inline(always)]
    pub(super) unsafe fn sum_each_avx512([a, b, c, d, e, f, g, h]: [__m512; 8]) -> __m256 {
        macro_rules! fold {
            (singles $a:expr, $b:expr) => {
                _mm512_add_ps(_mm512_unpacklo_ps($a, $b), _mm512_unpackhi_ps($a, $b))
            };
            (pairs $a:expr, $b:expr) => {
                _mm512_add_ps(_mm512_shuffle_ps::<0b01_00_01_00>($a, $b), _mm512_shuffle_ps::<0b11_10_11_10>($a, $b))
            };
        }
        // SAFETY: the caller vouches for the instructions.
        unsafe {
            let [ab, cd, ef, gh] = [fold!(singles a, b), fold!(singles c, d), fold!(singles e, f), fold!(singles g, h)];
            // Each quarter of these holds a part of four sums.
            let [first, second] = [fold!(pairs ab, cd), fold!(pairs ef, gh)];
            let halves = _mm512_add_ps(
                _mm512_shuffle_f32x4::<0b01_00_01_00>(first, second),
                _mm512_shuffle_f32x4::<0b11_10_11_10>(first, second),
            );
            _mm256_add_ps(
                _mm512_castps512_ps256(_mm512_shuffle_f32x4::<0b00_00_10_00>(halves, halves)),
                _mm512_castps512_ps256(_mm512_shuffle_f32x4::<0b00_00_11_01>(halves, halves)),
            )
        }
    }

    /// # Safety
    /// The processor must have AVX2.
    #[inline(always)]
    pub(super) unsafe fn sum_each_avx2([a, b, c, d, e, f, g, h]: [__m256; 8]) -> __m256 {
        // SAFETY: the caller vouches for the instructions.
        unsafe {
            let first = _mm256_hadd_ps(_mm256_hadd_ps(a, b), _mm256_hadd_ps(c, d));
            let second = _mm256_hadd_ps(_mm256_hadd_ps(e, f), _mm256_hadd_ps(g, h));
            _mm256_add_ps(_mm256_permute2f128_ps::<0x20>(first, second), _mm256_permute2f128_ps::<0x31>(first, second))
        }
    }
}
