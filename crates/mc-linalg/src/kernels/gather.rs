//! The sparse product: each output row gathers the input rows that its entries name.

use super::line::{Line, Panel, add_scaled, lines_at};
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
        // SAFETY: a pattern's columns are within its shape, which `gather` checked against the input's rows.
        let input_row = |column: u32| unsafe { input.row_unchecked(column as usize) };
        // Independent sums hide the latency of an addition. A wide panel has enough of them already.
        let chains = if N == 1 {
            4
        } else if N == 2 {
            2
        } else {
            1
        };

        for (index, row) in self.rows.clone().enumerate() {
            let entries = self.pattern.row_range(row);
            let (columns, last_columns) = self.pattern.columns()[entries.clone()].as_chunks::<4>();
            // SAFETY: `gather` checked that there is a value for each entry.
            let value = |index: usize| unsafe { self.values.get(entries.start + index) };
            let mut sums = [[Line::ZERO; N]; 4];
            for (group, columns) in columns.iter().enumerate() {
                for at in 0..4 {
                    add_scaled(simd, &mut sums[at % chains], value(4 * group + at), input_row(columns[at]));
                }
            }
            let mut total = sums[0];
            for (at, &column) in last_columns.iter().enumerate() {
                add_scaled(simd, &mut total, value(4 * columns.len() + at), input_row(column));
            }
            for sum in &sums[1..chains] {
                add_scaled(simd, &mut total, 1.0, sum);
            }
            add_scaled(simd, lines_at(self.output, index * stride + first), self.scale, &total);
        }
    }
}
