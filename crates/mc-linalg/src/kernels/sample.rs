//! The values of a product of factors at the observed entries.

use super::line::{Panel, read_ahead, scaled};
use super::products::add_products;
use super::{Kernel, run, task_rows};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// Sets `output` to `base` plus the value of `scale * left * right'` at each entry of `pattern`. Without a base, it
/// adds to `output`.
pub(crate) fn sample(
    arch: Arch,
    pattern: &Observed,
    (scale, left, right): (f64, &Block, &Block),
    base: Option<&[f64]>,
    output: &mut [f64],
) {
    assert_eq!((left.rows(), right.rows()), pattern.shape(), "the factors do not fit the sparse matrix");
    assert_eq!(left.width(), right.width(), "the factors' widths differ");
    assert_eq!([output.len(), base.unwrap_or(output).len()], [pattern.len(); 2], "there must be one for each entry");
    let stride = left.stride();
    let tasks = parallel::with_pieces(task_rows(pattern, stride.max(1)), output, |rows| pattern.band(rows).len());
    parallel::map(tasks, |(rows, output)| match base {
        Some(base) if stride == 0 => output.copy_from_slice(&base[pattern.band(&rows)]),
        _ => run(arch, stride, Sample { pattern, scale, left, right, rows, base, output }),
    });
}

/// The values of `left * right'` at the entries of some rows.
pub(crate) fn sample_rows(arch: Arch, pattern: &Observed, left: &Block, right: &Block, rows: Range<usize>) -> Vec<f64> {
    assert_eq!((left.rows(), right.rows()), pattern.shape(), "the factors do not fit the sparse matrix");
    assert_eq!(left.width(), right.width(), "the factors' widths differ");
    let mut output = vec![0.0; pattern.band(&rows).len()];
    run(arch, left.stride(), Sample { pattern, scale: 1.0, left, right, rows, base: None, output: &mut output });
    output
}

struct Sample<'a> {
    pattern: &'a Observed,
    scale: f64,
    left: &'a Block,
    right: &'a Block,
    rows: Range<usize>,
    base: Option<&'a [f64]>,
    output: &'a mut [f64],
}

impl Kernel for Sample<'_> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, first: usize) {
        let (left, right) = (Panel::<N>::new(self.left, first), Panel::<N>::new(self.right, first));
        let (start, base) = (self.pattern.band(&self.rows).start, self.base.take());
        for row in self.rows.clone() {
            let (entries, own) = (self.pattern.row_range(row), scaled(simd, self.scale, left.row(row)));
            let in_output = entries.start - start..entries.end - start;
            read_ahead(self.pattern.columns(), &entries);
            read_ahead(self.output, &in_output);
            base.into_iter().for_each(|base| read_ahead(base, &entries));
            let (columns, base) = (&self.pattern.columns()[entries.clone()], base.map(|base| &base[entries.clone()]));

            // SAFETY: a pattern's columns are within its shape, which `sample` checked against the right factor.
            unsafe { add_products(simd, (&own, right), columns, base, &mut self.output[in_output]) };
        }
    }
}
