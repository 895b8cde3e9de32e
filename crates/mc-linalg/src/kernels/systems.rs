//! A small positive definite system for each row of a block: solved again, or inverted.

use super::cholesky::{Batch, packed};
use super::line::{LANES, Line};
use crate::{Block, parallel};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

/// Solves each row's system for the same row of `targets`, in place, with what [`regress`](super::regress()) `factored` on this `arch`.
pub(crate) fn resolve(arch: Arch, factored: &[Line], targets: &mut Block) {
    let (count, size, stride) = (targets.rows(), targets.width(), targets.stride());
    assert_eq!(factored.len(), count.div_ceil(LANES) * packed(size), "the factors do not fit the targets");
    let ranges = parallel::in_multiples(&parallel::even_ranges(count, (count * size * size) >> 18), LANES);
    parallel::map(parallel::with_pieces(ranges, targets.lines_mut(), |rows| rows.len() * stride), |(rows, targets)| {
        let factored = &factored[rows.start / LANES * packed(size)..];
        arch.dispatch(Resolve { count: rows.len(), size, factored, targets });
    });
}

struct Resolve<'a> {
    count: usize,
    size: usize,
    factored: &'a [Line],
    targets: &'a mut [Line],
}

impl WithSimd for Resolve<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (Self { count, size, factored, targets }, lanes) = (self, Batch::<S>::LANES);
        let mut batch = Batch::<S>::new(simd, size);
        for first in (0..count).step_by(lanes) {
            let members = first..count.min(first + lanes);
            for (lane, index) in members.clone().enumerate() {
                batch.put(lane, packed(size), row_of(targets, index, size));
            }
            batch.solve_with(&cast_slice(factored)[first / lanes * packed(size)..]);
            for (lane, index) in members.enumerate() {
                batch.take(lane, packed(size), row_of(targets, index, size));
            }
        }
    }
}

/// Replaces each packed row of `matrices` by its inverse, and each row of `targets` by that inverse times it.
pub(crate) fn invert(arch: Arch, matrices: &mut Block, targets: &mut Block) {
    let (count, size, strides) = (targets.rows(), targets.width(), (matrices.stride(), targets.stride()));
    assert_eq!((matrices.rows(), matrices.width()), (count, packed(size)), "the matrices do not fit the targets");
    let ranges = parallel::even_ranges(count, (count * size.pow(3)) >> 20);
    let matrices = parallel::with_pieces(ranges.clone(), matrices.lines_mut(), |rows| rows.len() * strides.0);
    let targets = parallel::with_pieces(ranges, targets.lines_mut(), |rows| rows.len() * strides.1);
    let tasks = matrices.into_iter().zip(targets).map(|((rows, matrices), (_, targets))| Invert {
        count: rows.len(),
        size,
        matrices,
        targets,
    });
    parallel::map(tasks.collect(), |task| arch.dispatch(task));
}

struct Invert<'a> {
    count: usize,
    size: usize,
    matrices: &'a mut [Line],
    targets: &'a mut [Line],
}

impl WithSimd for Invert<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { count, size, matrices, targets } = self;
        let mut batch = Batch::<S>::new(simd, size);
        for first in (0..count).step_by(Batch::<S>::LANES) {
            let members = first..count.min(first + Batch::<S>::LANES);
            for (lane, index) in members.clone().enumerate() {
                batch.put(lane, 0, row_of(matrices, index, packed(size)));
                batch.put(lane, packed(size), row_of(targets, index, size));
            }
            batch.solve();
            batch.invert_factored();
            for (lane, index) in members.enumerate() {
                batch.take(lane, 0, row_of(matrices, index, packed(size)));
                batch.take(lane, packed(size), row_of(targets, index, size));
            }
        }
    }
}

#[inline(always)]
pub(super) fn row_of(lines: &mut [Line], index: usize, width: usize) -> &mut [f64] {
    &mut cast_slice_mut(lines)[index * width.next_multiple_of(LANES)..][..width]
}
