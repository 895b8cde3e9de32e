//! The residual and its product in one pass, which reads each factor row once and stores nothing at the entries.

use super::line::{LANES, Line, Panel, add_rows, lines_at, read_ahead, scaled};
use super::products::add_products;
use super::{Kernel, run, task_rows};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// The most lines of a factor row that one pass can hold.
pub(crate) const WIDEST: usize = 4;

/// Entries whose errors are found before any is used. Two short chains of instructions overlap better than a long
/// one, and the factor rows are still in the first cache for the second.
const SEGMENT: usize = 96;

/// The squared norm of `R`, the residual of `left * right'` at the entries. An `output` is set to `R * right`.
pub(crate) fn pull(arch: Arch, entries: &Observed, left: &Block, right: &Block, output: Option<&mut Block>) -> f64 {
    assert_eq!((left.rows(), right.rows()), entries.shape(), "the factors do not fit the sparse matrix");
    assert!(left.width() == right.width() && (1..=WIDEST).contains(&left.stride()), "the factors' widths do not fit");
    let (ranges, stride, mut squares) = (task_rows(entries, left.stride()), left.stride(), vec![0.0; left.rows()]);
    let mut outputs = output.map(|output| {
        output.reset(left.rows(), left.width());
        parallel::with_pieces(ranges.clone(), output.lines_mut(), |rows| rows.len() * stride).into_iter()
    });
    let task = |(rows, squares)| {
        let output = outputs.as_mut().and_then(Iterator::next).map(|(_, piece)| piece);
        Pull { entries, left, right, rows, output, squares }
    };
    let tasks = parallel::with_pieces(ranges, &mut squares, Range::len).into_iter().map(task).collect();
    parallel::map(tasks, |task| run(arch, stride, task));
    squares.iter().sum()
}

struct Pull<'a> {
    entries: &'a Observed,
    left: &'a Block,
    right: &'a Block,
    rows: Range<usize>,
    output: Option<&'a mut [Line]>,
    squares: &'a mut [f64],
}

impl Kernel for Pull<'_> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, _first: usize) {
        let (left, right) = (Panel::<N>::new(self.left, 0), Panel::<N>::new(self.right, 0));
        let mut errors = [0.0; SEGMENT + LANES];
        for (index, row) in self.rows.clone().enumerate() {
            let (own, range) = (scaled(simd, -1.0, left.row(row)), self.entries.row_range(row));
            read_ahead(self.entries.columns(), &range);
            read_ahead(self.entries.values(), &range);
            let (columns, values) = (&self.entries.columns()[range.clone()], &self.entries.values()[range]);
            let (mut sum, mut squares) = ([Line::ZERO; N], simd.splat_f64s(0.0));
            for (columns, values) in columns.chunks(SEGMENT).zip(values.chunks(SEGMENT)) {
                errors[columns.len()..][..LANES].fill(0.0);
                // SAFETY: a pattern's columns are within its shape, which `pull` checked against the right factor.
                // There is an error for each of them.
                unsafe {
                    add_products(simd, (&own, right), columns, Some(values), &mut errors[..columns.len()]);
                    if self.output.is_some() {
                        add_rows(simd, &mut sum, (right, columns), |at| *errors.get_unchecked(at));
                    }
                }
                for &error in S::as_simd_f64s(&errors[..columns.len().next_multiple_of(LANES)]).0 {
                    squares = simd.mul_add_e_f64s(error, error, squares);
                }
            }
            self.squares[index] = simd.reduce_sum_f64s(squares);
            if let Some(output) = &mut self.output {
                *lines_at(output, index * N) = sum;
            }
        }
    }
}
