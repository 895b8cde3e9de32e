//! A small least-squares problem for each row, formed and solved in one pass.

use super::cholesky::{Batch, packed};
use super::gram::Normal;
use super::line::{LANES, Line};
use super::task_rows;
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// For each row, the `x` that minimises `sum (value - x . factors[column])^2 + sum ridge x^2`. With `inverses`, also
/// the packed inverse of each row's matrix.
pub(crate) fn regress(
    arch: Arch,
    pattern: &Observed,
    values: &[f64],
    factors: &Block,
    ridge: &[f64],
    inverses: Option<&mut Block>,
) -> Block {
    assert_eq!(factors.rows(), pattern.shape().1, "the factors do not fit the sparse matrix");
    assert_eq!((values.len(), ridge.len()), (pattern.len(), factors.width()), "the values or the ridge do not fit");
    let mut solutions = Block::zeros(pattern.shape().0, factors.width());
    let (ranges, stride) = (task_rows(pattern, factors.stride() * factors.width().div_ceil(4)), factors.stride());
    let mut inverses = inverses.map(|inverses| {
        inverses.reset(pattern.shape().0, packed(factors.width()));
        let stride = inverses.stride();
        parallel::with_pieces(ranges.clone(), inverses.lines_mut(), |rows| rows.len() * stride).into_iter()
    });
    let task = |(rows, solutions)| {
        let inverses = inverses.as_mut().and_then(Iterator::next).map(|(_, piece)| piece);
        Regress { pattern, values, factors, ridge, rows, solutions, inverses }
    };
    let tasks = parallel::with_pieces(ranges, solutions.lines_mut(), |rows| rows.len() * stride)
        .into_iter()
        .map(task)
        .collect();
    parallel::map(tasks, |task| arch.dispatch(task));
    solutions
}

struct Regress<'a> {
    pattern: &'a Observed,
    values: &'a [f64],
    factors: &'a Block,
    ridge: &'a [f64],
    rows: Range<usize>,
    solutions: &'a mut [Line],
    inverses: Option<&'a mut [Line]>,
}

impl WithSimd for Regress<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let size = self.factors.width();
        let (mut normal, mut batch) = (Normal::new(size), Batch::new(simd, size));
        for first in (0..self.rows.len()).step_by(Batch::<S>::LANES) {
            let members = first..self.rows.len().min(first + Batch::<S>::LANES);
            for (lane, index) in members.clone().enumerate() {
                let entries = self.pattern.row_range(self.rows.start + index);
                // SAFETY: a pattern's columns are within its shape, which `regress` checked against the factors.
                unsafe {
                    normal.form(simd, self.factors, &self.pattern.columns()[entries.clone()], &self.values[entries])
                };
                for row in 0..size {
                    batch.put(lane, packed(row), normal.gram(row));
                }
                batch.put(lane, packed(size), normal.target());
            }
            batch.add_to_diagonal(self.ridge);
            batch.solve();
            if self.inverses.is_some() {
                batch.invert_factored();
            }
            for (lane, index) in members.enumerate() {
                batch.take(lane, packed(size), row_of(self.solutions, index, size));
                if let Some(inverses) = &mut self.inverses {
                    batch.take(lane, 0, row_of(inverses, index, packed(size)));
                }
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
        let mut batch = Batch::new(simd, size);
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
fn row_of(lines: &mut [Line], index: usize, width: usize) -> &mut [f64] {
    &mut bytemuck::cast_slice_mut(lines)[index * width.next_multiple_of(LANES)..][..width]
}
