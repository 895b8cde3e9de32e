//! A few conjugate-gradient steps for each row of a pattern, in single precision.
//!
//! A row's unknowns `x` minimise `sum (1 - x . others[column])^2 + sum diagonal x^2`, over the row's columns. A step
//! reads each of those rows of `others` once, so it costs `O(rank)` an entry.

use super::line::{Line, SINGLES, prefetch};
use crate::parallel;
use crate::pattern::Pattern;
use crate::singles::Singles;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Entries in one task: a few hundred microseconds of work.
const TASK_ENTRIES: usize = 1 << 14;
/// The first pass over a row asks for the factors of the entry that is this far ahead.
const AHEAD: usize = 6;
/// So do the later passes, if those factors are more cache lines than are likely to have stayed near.
const CACHED_LINES: usize = 1 << 12;
/// A squared residual this small is solved. Dividing by less would leave the range of single precision.
const SOLVED: f32 = 1e-25;

/// What the rows' equations share. Each vector has a number for each unknown.
#[derive(Debug, Clone, PartialEq)]
pub struct Equations {
    /// The diagonal of a row without entries, which is positive.
    pub diagonal: Vec<f32>,
    /// What each of a row's entries adds to all of its diagonal.
    pub ridge_per_entry: f32,
    /// The squares of a typical entry's factors. They only make the steps converge sooner.
    pub squares: Vec<f32>,
}

impl Equations {
    /// Takes `steps` steps from each row of `own`. Returns the sum of the squares of how far they moved.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn improve(&self, pattern: &Pattern, own: &mut Singles, others: &Singles, steps: usize) -> f64 {
        self.improve_on(Arch::new(), pattern, own, others, steps)
    }

    pub(super) fn improve_on(
        &self,
        arch: Arch,
        pattern: &Pattern,
        own: &mut Singles,
        others: &Singles,
        steps: usize,
    ) -> f64 {
        assert_eq!((own.rows(), others.rows()), pattern.shape(), "the factors do not fit the pattern");
        assert_eq!([own.width(), self.diagonal.len(), self.squares.len()], [others.width(); 3], "the widths differ");
        let stride = own.stride();
        let tasks = parallel::with_pieces(pattern.bands(TASK_ENTRIES), own.lines_mut(), |rows| rows.len() * stride);
        let task = |(rows, own)| arch.dispatch(Task { equations: self, pattern, rows, own, others, steps });
        parallel::map(tasks, task).into_iter().sum()
    }
}

struct Task<'a> {
    equations: &'a Equations,
    pattern: &'a Pattern,
    rows: Range<usize>,
    own: &'a mut [Line],
    others: &'a Singles,
    steps: usize,
}

impl WithSimd for Task<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        match self.others.stride() {
            1 => self.run::<S, 1>(simd),
            2 => self.run::<S, 2>(simd),
            4 => self.run::<S, 4>(simd),
            8 => self.run::<S, 8>(simd),
            _ => self.run::<S, { Singles::WIDEST / SINGLES }>(simd),
        }
    }
}

impl Task<'_> {
    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, simd: S) -> f64 {
        let Equations { diagonal, ridge_per_entry, squares } = self.equations;
        // The padding is divided by, and its unknowns stay zero whatever it holds.
        let (shared, squares) = (padded::<N>(diagonal, 1.0), padded::<N>(squares, 0.0));
        let ones = padded::<N>(&[], 1.0);
        let others = self.others.lines().as_chunks::<N>().0;
        let mut moved = 0.0;
        for (row, own) in self.rows.zip(self.own.as_chunks_mut::<N>().0) {
            let columns = self.pattern.row(row);
            let count = columns.len() as f32;
            let diagonal = plus(simd, &shared, count * ridge_per_entry, &ones);
            let inverse = quotient(simd, &ones, &plus(simd, &diagonal, count, &squares));
            let system = System { simd, others, columns, diagonal, inverse };
            let improved = if columns.is_empty() { [Line::ZERO; N] } else { system.improved(*own, self.steps) };
            let change = plus(simd, &improved, -1.0, own);
            moved += f64::from(dot(simd, &change, &change));
            *own = improved;
        }
        moved
    }
}

/// The equations of one row.
struct System<'a, S, const N: usize> {
    simd: S,
    others: &'a [[Line; N]],
    columns: &'a [u32],
    diagonal: [Line; N],
    /// The preconditioner: one over an estimate of the whole matrix's diagonal.
    inverse: [Line; N],
}

impl<S: Simd, const N: usize> System<'_, S, N> {
    #[inline(always)]
    fn improved(&self, mut unknowns: [Line; N], steps: usize) -> [Line; N] {
        let simd = self.simd;
        let mut gradient = self.gradient::<true>(&unknowns);
        let mut direction = [Line::ZERO; N];
        let mut last_size = 1.0;
        for _ in 0..steps {
            let preconditioned = product(simd, &gradient, &self.inverse);
            let size = dot(simd, &gradient, &preconditioned);
            if size < SOLVED {
                break;
            }
            direction = plus(simd, &preconditioned, size / last_size, &direction);
            last_size = size;
            let image = self.gradient::<false>(&direction);
            let length = size / dot(simd, &direction, &image).max(SOLVED);
            unknowns = plus(simd, &unknowns, -length, &direction);
            gradient = plus(simd, &gradient, -length, &image);
        }
        unknowns
    }

    /// Half the objective's gradient at `point`. Without `TARGETS`, it is the system's matrix times `point`.
    #[inline(always)]
    fn gradient<const TARGETS: bool>(&self, point: &[Line; N]) -> [Line; N] {
        let must_fetch = TARGETS || self.columns.len() * N > CACHED_LINES;
        let mut sum = product(self.simd, &self.diagonal, point);
        for (at, &column) in self.columns.iter().enumerate() {
            if must_fetch && let Some(&later) = self.columns.get(at + AHEAD) {
                prefetch(self.others.as_ptr().wrapping_add(later as usize));
            }
            let other = &self.others[column as usize];
            let fitted = dot(self.simd, point, other);
            sum = plus(self.simd, &sum, if TARGETS { fitted - 1.0 } else { fitted }, other);
        }
        sum
    }
}

fn padded<const N: usize>(numbers: &[f32], padding: f32) -> [Line; N] {
    let mut lines = [Line::ZERO; N];
    let all: &mut [f32] = cast_slice_mut(&mut lines);
    all.fill(padding);
    all[..numbers.len()].copy_from_slice(numbers);
    lines
}

/// `combine` of each pair of vectors.
#[inline(always)]
fn zipped<S: Simd, const N: usize>(
    a: &[Line; N],
    b: &[Line; N],
    combine: impl Fn(S::f32s, S::f32s) -> S::f32s,
) -> [Line; N] {
    let mut result = *a;
    for (a, b) in cast_slice_mut::<_, S::f32s>(&mut result).iter_mut().zip(cast_slice(b)) {
        *a = combine(*a, *b);
    }
    result
}

/// `a + scale * b`.
#[inline(always)]
fn plus<S: Simd, const N: usize>(simd: S, a: &[Line; N], scale: f32, b: &[Line; N]) -> [Line; N] {
    let scale = simd.splat_f32s(scale);
    zipped::<S, N>(
        a,
        b,
        #[inline(always)]
        |a, b| simd.mul_add_e_f32s(scale, b, a),
    )
}

#[inline(always)]
fn product<S: Simd, const N: usize>(simd: S, a: &[Line; N], b: &[Line; N]) -> [Line; N] {
    zipped::<S, N>(
        a,
        b,
        #[inline(always)]
        |a, b| simd.mul_f32s(a, b),
    )
}

#[inline(always)]
fn quotient<S: Simd, const N: usize>(simd: S, a: &[Line; N], b: &[Line; N]) -> [Line; N] {
    zipped::<S, N>(
        a,
        b,
        #[inline(always)]
        |a, b| simd.div_f32s(a, b),
    )
}

#[inline(always)]
fn dot<S: Simd, const N: usize>(simd: S, a: &[Line; N], b: &[Line; N]) -> f32 {
    let (a, b) = (cast_slice::<_, S::f32s>(a), cast_slice::<_, S::f32s>(b));
    // Two sums halve the chain of additions.
    let mut sums = [simd.splat_f32s(0.0); 2];
    for at in 0..size_of::<[Line; N]>() / size_of::<S::f32s>() {
        sums[at % 2] = simd.mul_add_e_f32s(a[at], b[at], sums[at % 2]);
    }
    simd.reduce_sum_f32s(simd.add_f32s(sums[0], sums[1]))
}
