//! A small least-squares problem for each row, formed and solved in one pass.

use super::cholesky::{Batch, packed};
use super::gram::Normal;
use super::line::{LANES, Line};
use super::systems::row_of;
use super::task_rows;
use crate::{Block, Observed, parallel};
use bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// For each row, the `x` that minimises `sum (value - x . factors[column])^2 + sum ridge x^2`. With `factored`, also
/// the Cholesky factors of the rows' matrices, for [`resolve`](super::resolve).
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
    let (ranges, cells) = (parallel::in_multiples(&ranges, LANES), packed(factors.width()));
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
        let (mut normal, mut batch) = (Normal::new(size), Batch::<S>::new(simd, size));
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
