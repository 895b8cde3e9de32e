//! A small least-squares problem for each row, formed and solved in one pass.

use super::cholesky::{Batch, packed};
use super::gram::Normal;
use super::line::{LANES, Line};
use super::task_rows;
use crate::{Block, Observed, parallel};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// For each row, the `x` that minimises `sum (value - x . factors[column])^2 + sum ridge x^2`. With `factored`, also
/// the Cholesky factors of the rows' matrices, for [`resolve`].
pub(crate) fn regress(
    arch: Arch,
    pattern: &Observed,
    factors: &Block,
    ridge: &[f64],
    factored: Option<&mut Vec<Line>>,
) -> Block {
    assert_eq!(factors.rows(), pattern.shape().1, "the factors do not fit the sparse matrix");
    assert_eq!(ridge.len(), factors.width(), "the ridge does not fit the factors");
    let mut solutions = Block::zeros(pattern.shape().0, factors.width());
    let (ranges, stride) = (task_rows(pattern, factors.stride() * factors.width().div_ceil(4)), factors.stride());
    let (ranges, cells) = (in_whole_lines(&ranges), packed(factors.width()));
    let mut factored = factored.map(|factored| {
        factored.resize(pattern.shape().0.div_ceil(LANES) * cells, Line::ZERO);
        parallel::with_pieces(ranges.clone(), factored, |rows| rows.len().div_ceil(LANES) * cells).into_iter()
    });
    let task = |(rows, solutions)| {
        let factored = factored.as_mut().and_then(Iterator::next).map(|(_, piece)| piece);
        Regress { pattern, factors, ridge, rows, solutions, factored }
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
    factors: &'a Block,
    ridge: &'a [f64],
    rows: Range<usize>,
    solutions: &'a mut [Line],
    factored: Option<&'a mut [Line]>,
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
                    normal.form(
                        simd,
                        self.factors,
                        &self.pattern.columns()[entries.clone()],
                        &self.pattern.values()[entries],
                    )
                };
                for row in 0..size {
                    batch.put(lane, packed(row), normal.gram(row));
                }
                batch.put(lane, packed(size), normal.target());
            }
            batch.add_to_diagonal(self.ridge);
            batch.solve();
            if let Some(factored) = &mut self.factored {
                let kept = &mut cast_slice_mut(factored)[first / Batch::<S>::LANES * packed(size)..];
                kept[..packed(size)].copy_from_slice(batch.matrix());
            }
            for (lane, index) in members.enumerate() {
                batch.take(lane, packed(size), row_of(self.solutions, index, size));
            }
        }
    }
}

/// Moves the cuts between ranges to multiples of a line's lanes, so that no batch straddles two tasks.
fn in_whole_lines(ranges: &[Range<usize>]) -> Vec<Range<usize>> {
    let end = ranges.last().map_or(0, |last| last.end);
    let moved = |cut: usize| cut.next_multiple_of(LANES).min(end);
    ranges.iter().map(|range| moved(range.start)..moved(range.end)).filter(|range| !range.is_empty()).collect()
}

/// Solves each row's system for the same row of `targets`, in place, with what [`regress`] `factored` on this `arch`.
pub(crate) fn resolve(arch: Arch, factored: &[Line], targets: &mut Block) {
    let (count, size, stride) = (targets.rows(), targets.width(), targets.stride());
    assert_eq!(factored.len(), count.div_ceil(LANES) * packed(size), "the factors do not fit the targets");
    let ranges = in_whole_lines(&parallel::even_ranges(count, (count * size * size) >> 18));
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
        let mut batch = Batch::new(simd, size);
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
    &mut cast_slice_mut(lines)[index * width.next_multiple_of(LANES)..][..width]
}
