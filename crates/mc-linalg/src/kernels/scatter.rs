//! The transposed sparse product: each input row is scattered to the output rows that its entries name.
//!
//! This reads the entries in the order in which they are stored, so no copy by columns is kept, of the pattern or
//! of each new residual.

use super::line::{Line, Panel, add_scaled, prefetch, scaled};
use super::{Kernel, TASK_WORK, Values, check_values, run};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// A band of rows gets an output of its own only if it has this many entries for each row of that output.
const BAND_ENTRIES_PER_COLUMN: usize = 64;
/// Outputs of more cache lines than this are copied for only a few bands.
const SMALL_OUTPUT: usize = 1 << 11;
/// The output row of the entry this far ahead is fetched early. Stores that miss the cache do not overlap as loads do.
const LOOK_AHEAD: usize = 32;

/// Adds `scale * A' * input` to `output`, where `A` has `values` at the entries of `pattern`.
///
/// A task takes a band of rows and a strip of columns. The bands depend on the pattern alone, and their outputs are
/// added in order. The strips follow the number of threads, which is harmless: they change the order of no sum.
pub(crate) fn scatter(
    arch: Arch,
    pattern: &Observed,
    values: impl Values,
    scale: f64,
    input: &Block,
    output: &mut Block,
) {
    assert_eq!((input.rows(), output.rows()), pattern.shape(), "the blocks do not fit the sparse matrix");
    assert_eq!(output.width(), input.width(), "the blocks' widths differ");
    check_values(pattern, values);
    let stride = input.stride();
    let most_tasks = pattern.len() * stride / TASK_WORK;
    let most_bands = if output.lines().len() > SMALL_OUTPUT { 4 } else { 32 };
    let bands = (pattern.len() / BAND_ENTRIES_PER_COLUMN / output.rows().max(1)).min(most_tasks).clamp(1, most_bands);
    let bands = parallel::balanced_ranges(pattern.offsets(), 1 << bands.ilog2());
    let strips = rayon::current_num_threads().min(most_tasks).div_ceil(bands.len().max(1));
    let strips = parallel::balanced_ranges(pattern.column_offsets(), strips);

    let mut others: Vec<Block> = (1..bands.len()).map(|_| Block::zeros(output.rows(), output.width())).collect();
    let mut tasks = Vec::new();
    for (rows, target) in bands.into_iter().zip([&mut *output].into_iter().chain(&mut others)) {
        for (strip, output) in parallel::with_pieces(strips.clone(), target.lines_mut(), |strip| strip.len() * stride) {
            tasks.push(Scatter { pattern, values, scale, input, rows: rows.clone(), strip, output });
        }
    }
    parallel::map(tasks, |task| run(arch, stride, task));
    for other in &others {
        output.blend(1.0, 1.0, other);
    }
}

struct Scatter<'a, V> {
    pattern: &'a Observed,
    values: V,
    scale: f64,
    input: &'a Block,
    rows: Range<usize>,
    strip: Range<usize>,
    output: &'a mut [Line],
}

impl<V: Values> Kernel for Scatter<'_, V> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, first: usize) {
        let (input, stride, leftmost) = (Panel::<N>::new(self.input, first), self.input.stride(), self.strip.start);
        assert_eq!(self.output.len(), self.strip.len() * stride);
        let (columns, last) = (self.pattern.columns(), self.strip.len() - 1);
        for row in self.rows.clone() {
            let entries = self.pattern.row_within(row, &self.strip);
            let term = scaled(simd, self.scale, input.row(row));
            let output = self.output.as_mut_ptr();
            for (&column, entry) in columns[entries.clone()].iter().zip(entries) {
                if let Some(&ahead) = columns.get(entry + LOOK_AHEAD) {
                    let ahead = (ahead as usize).wrapping_sub(leftmost).min(last);
                    prefetch::<N>(output.wrapping_add(ahead * stride + first).cast());
                }
                // SAFETY: `scatter` checked that there is a value for each entry.
                let value = unsafe { self.values.get(entry) };
                // SAFETY: a row's columns are sorted, so these are in the strip. `output` has `stride` lines for
                // each column of the strip, and `Panel::new` checked that the panel ends within that many.
                let sum = unsafe { &mut *output.add((column as usize - leftmost) * stride + first).cast() };
                add_scaled(simd, sum, value, &term);
            }
        }
    }
}
