//! The values of a product of factors at the observed entries.

use super::line::{Panel, dot, scaled};
use super::{Kernel, run, task_rows};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// Adds the value of `scale * left * right'` at each entry of `pattern` to `output`.
pub(crate) fn sample(arch: Arch, pattern: &Observed, scale: f64, left: &Block, right: &Block, output: &mut [f64]) {
    assert_eq!((left.rows(), right.rows()), pattern.shape(), "the factors do not fit the sparse matrix");
    assert_eq!(left.width(), right.width(), "the factors' widths differ");
    assert_eq!(output.len(), pattern.len(), "there must be one output for each entry");
    let (offsets, stride) = (pattern.offsets(), left.stride());
    let tasks =
        parallel::with_pieces(task_rows(pattern, stride), output, |rows| offsets[rows.end] - offsets[rows.start]);
    parallel::map(tasks, |(rows, output)| run(arch, stride, Sample { pattern, scale, left, right, rows, output }));
}

struct Sample<'a> {
    pattern: &'a Observed,
    scale: f64,
    left: &'a Block,
    right: &'a Block,
    rows: Range<usize>,
    output: &'a mut [f64],
}

impl Kernel for Sample<'_> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, first: usize) {
        let (left, right) = (Panel::<N>::new(self.left, first), Panel::<N>::new(self.right, first));
        let base = self.pattern.offsets()[self.rows.start];
        for row in self.rows.clone() {
            let entries = self.pattern.row_range(row);
            let own = scaled(simd, self.scale, left.row(row));
            for (&column, output) in
                self.pattern.columns()[entries.clone()].iter().zip(&mut self.output[entries.start - base..])
            {
                // SAFETY: a pattern's columns are within its shape, which `sample` checked against the right factor.
                *output += dot(simd, &own, unsafe { right.row_unchecked(column as usize) });
            }
        }
    }
}
