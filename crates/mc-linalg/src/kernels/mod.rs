//! The passes over the entries, in SIMD. All of the workspace's `unsafe` is under this module.
//!
//! A kernel is written once against pulp's `Simd`, and compiled for AVX-512, AVX2, NEON and plain scalars. It works
//! on a *panel* of a block: up to four cache lines of each row, a width known at compile time, so that its sums
//! stay in registers. Wider blocks take a pass for each panel.

#![allow(unsafe_code)]

mod cholesky;
mod conjugate;
mod dense_band;
mod descend;
mod eights;
mod filter;
mod folding;
mod gather;
mod gram;
#[cfg(test)]
mod grouped_tests;
mod lanes;
mod line;
mod posteriors;
mod products;
mod pull;
mod real;
mod regress;
mod residuals;
mod row_passes;
mod sample;
mod scatter;
mod scores;
#[cfg(test)]
mod single_tests;
mod spread;
mod systems;
#[cfg(test)]
pub(crate) mod tests;
mod tile_sums;
#[cfg(test)]
mod tile_tests;
mod weigh;
#[cfg(test)]
mod weigh_tests;

pub(crate) use cholesky::packed;
pub use conjugate::Equations;
pub(crate) use dense_band::DenseBand;
pub use descend::{Descended, NormalEquations, Regressions, Steps};
pub use filter::Filter;
pub(crate) use gather::gather;
pub use lanes::Inference;
pub(crate) use line::{LANES, Line, SINGLES};
pub use posteriors::{Evidence, Inferred, Moments};
pub(crate) use pull::{WIDEST, pull};
pub(crate) use real::Real;
pub(crate) use regress::regress;
pub use residuals::Residuals;
pub(crate) use sample::{sample, sample_rows};
pub(crate) use scatter::scatter;
pub use scores::Panels;
pub(crate) use spread::fetch_later;
pub use spread::{fetch, spread};
pub(crate) use systems::{invert, resolve};
pub use tile_sums::Weights;
pub use weigh::{Components, GappyRow, Weighing};

use crate::{Observed, parallel};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Entries times cache lines in one task: tens of microseconds of work.
const TASK_WORK: usize = 1 << 16;

/// The values at the entries.
pub(crate) trait Values: Copy + Send + Sync {
    /// How many there are, if that is bounded.
    fn count(self) -> Option<usize>;

    /// # Safety
    /// `entry` must be under the count.
    unsafe fn get(self, entry: usize) -> f64;
}

impl Values for &[f64] {
    fn count(self) -> Option<usize> {
        Some(self.len())
    }

    #[inline(always)]
    unsafe fn get(self, entry: usize) -> f64 {
        // SAFETY: the caller vouches for the index.
        unsafe { *self.get_unchecked(entry) }
    }
}

/// A 1 at every entry, without a vector to hold them.
#[derive(Clone, Copy)]
pub(crate) struct Ones;

impl Values for Ones {
    fn count(self) -> Option<usize> {
        None
    }

    #[inline(always)]
    unsafe fn get(self, _entry: usize) -> f64 {
        1.0
    }
}

fn check_values(pattern: &Observed, values: impl Values) {
    assert!(values.count().is_none_or(|count| count == pattern.len()), "there must be one value for each entry");
}

/// One task's work on one panel.
trait Kernel {
    /// Works on the `N` lines of each row that start at line `first`.
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, first: usize);
}

/// Runs `kernel` on each panel of rows that are `stride` lines long.
fn run(arch: Arch, stride: usize, kernel: impl Kernel) {
    struct Panels<K>(K, usize);

    impl<K: Kernel> WithSimd for Panels<K> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(mut kernel, stride) = self;
            for first in (0..stride).step_by(4) {
                match stride - first {
                    1 => kernel.panel::<S, 1>(simd, first),
                    2 => kernel.panel::<S, 2>(simd, first),
                    3 => kernel.panel::<S, 3>(simd, first),
                    _ => kernel.panel::<S, 4>(simd, first),
                }
            }
        }
    }

    arch.dispatch(Panels(kernel, stride));
}

/// The rows of each task. They are split by entries, because real rows differ in length a thousandfold. No row's
/// result depends on the split, so that may follow the number of threads.
fn task_rows(pattern: &Observed, stride: usize) -> Vec<Range<usize>> {
    let most = 4 * rayon::current_num_threads();
    parallel::balanced_ranges(
        pattern.offsets(),
        (pattern.len() * stride / TASK_WORK).min(if most > 4 { most } else { 1 }),
    )
}
