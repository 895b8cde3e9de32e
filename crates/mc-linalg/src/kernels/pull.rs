//! The residual and its product in one pass, which reads each factor row once and stores nothing at the entries.

use super::line::{Line, Panel, add_scaled, dot, lines_at};
use super::{Kernel, run, task_rows};
use crate::{Block, Observed, parallel};
use pulp::{Arch, Simd};
use std::ops::Range;

/// The most lines of a factor row that one pass can hold.
pub(crate) const WIDEST: usize = 4;

/// Entries whose errors are found before any is used. Two short chains of instructions overlap better than a long
/// one, and the factor rows are still in the first cache for the second.
const SEGMENT: usize = 128;

/// `R * right` and the squared norm of `R`, the residual of `left * right'` at the entries.
pub(crate) fn pull(arch: Arch, entries: &Observed, left: &Block, right: &Block) -> (Block, f64) {
    assert_eq!((left.rows(), right.rows()), entries.shape(), "the factors do not fit the sparse matrix");
    assert!(left.width() == right.width() && (1..=WIDEST).contains(&left.stride()), "the factors' widths do not fit");
    let (mut output, mut squares) = (Block::zeros(left.rows(), left.width()), vec![0.0; left.rows()]);
    let (ranges, stride) = (task_rows(entries, left.stride()), left.stride());
    let outputs = parallel::with_pieces(ranges.clone(), output.lines_mut(), |rows| rows.len() * stride);
    let tasks = outputs.into_iter().zip(parallel::with_pieces(ranges, &mut squares, Range::len)).collect();
    parallel::map(tasks, |((rows, output), (_, squares))| {
        run(arch, stride, Pull { entries, left, right, rows, output, squares })
    });
    (output, squares.iter().sum())
}

struct Pull<'a> {
    entries: &'a Observed,
    left: &'a Block,
    right: &'a Block,
    rows: Range<usize>,
    output: &'a mut [Line],
    squares: &'a mut [f64],
}

impl Kernel for Pull<'_> {
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, _first: usize) {
        let (left, right) = (Panel::<N>::new(self.left, 0), Panel::<N>::new(self.right, 0));
        // SAFETY: a pattern's columns are within its shape, which `pull` checked against the right factor.
        let other = |column: u32| unsafe { right.row_unchecked(column as usize) };
        let mut errors = [0.0; SEGMENT];
        for (index, row) in self.rows.clone().enumerate() {
            let (own, range) = (*left.row(row), self.entries.row_range(row));
            let (columns, values) = (&self.entries.columns()[range.clone()], &self.entries.values()[range]);
            let (mut sum, mut square) = ([Line::ZERO; N], 0.0);
            for (columns, values) in columns.chunks(SEGMENT).zip(values.chunks(SEGMENT)) {
                for ((error, &column), value) in errors.iter_mut().zip(columns).zip(values) {
                    *error = value - dot(simd, &own, other(column));
                }
                for (&error, &column) in errors.iter().zip(columns) {
                    add_scaled(simd, &mut sum, error, other(column));
                    square += error * error;
                }
            }
            (*lines_at(self.output, index * N), self.squares[index]) = (sum, square);
        }
    }
}
