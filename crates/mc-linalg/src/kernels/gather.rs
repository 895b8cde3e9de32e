//! The sparse product: each output row gathers the input rows that its entries name.

use super::line::{Line, Panel, add_rows, add_scaled, lines_at};
use super::{Kernel, Values, check_values, run, task_rows};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// Adds `scale * A * input` to `output`, where `A` has `values` at the entries of `pattern`.
pub(crate) fn gather(
    arch: Arch,
    pattern: &Observed,
    values: impl Values,
    scale: f64,
    input: &Block,
    output: &mut Block,
) {
    assert_eq!((output.rows(), input.rows()), pattern.shape(), "the blocks do not fit the sparse matrix");
    assert_eq!(output.width(), input.width(), "the blocks' widths differ");
    check_values(pattern, values);
    let stride = input.stride();
    let tasks = parallel::with_pieces(task_rows(pattern, stride), output.lines_mut(), |rows| rows.len() * stride);
    parallel::map(tasks, |(rows, output)| run(arch, stride, Gather { pattern, values, scale, input, rows, output }));
}

struct Gather<'a, V> {
    pattern: &'a Observed,
    values: V,
    scale: f64,
    input: &'a Block,
    rows: Range<usize>,
    output: &'a mut [Line],
}

impl<V: Values> Kernel for Gather<'_, V> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, first: usize) {
        let (input, stride) = (Panel::<N>::new(self.input, first), self.input.stride());
        for (index, row) in self.rows.clone().enumerate() {
            let (entries, mut total) = (self.pattern.row_range(row), [Line::ZERO; N]);
            let columns = &self.pattern.columns()[entries.clone()];
            // SAFETY: `gather` checked that the input has a row for each column, and there is a value for each entry.
            unsafe { add_rows(simd, &mut total, (input, columns), |at| self.values.get(entries.start + at)) };
            add_scaled(simd, lines_at(self.output, index * stride + first), self.scale, &total);
        }
    }
}
