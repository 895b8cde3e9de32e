//! Steps on each row's ridge regression, in single precision.
//!
//! A row's unknowns `x` minimise `sum (value - x . others[column])^2 + sum ridge x^2`. A step reads each of those rows
//! of `others` once, so it costs `O(rank)` an entry.

use super::cholesky::{Batch, packed};
use super::eights::{ByWidth, Others, dispatch};
use super::line::{Line, SINGLES};
use super::row_passes::{RowPasses, add_scaled, weighted_square};
use crate::grouped::Grouped;
use crate::parallel;
use crate::singles::Singles;
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd};
use std::ops::Range;

/// A squared gradient this small is solved. Dividing by less would leave the range of single precision.
const SOLVED: f32 = 1e-30;

/// What the rows' regressions share. Each vector has a number for each unknown.
#[derive(Debug, Clone)]
pub struct Regressions {
    /// It is positive.
    pub ridge: Vec<f32>,
    /// A row moves this many times as far as its steps take it. Anything under 2 lowers the objective.
    pub relaxation: f32,
}

/// How each row is improved.
#[derive(Debug)]
pub enum Steps<'a> {
    /// By conjugate gradients, which converge soonest if different factors are uncorrelated.
    Conjugate {
        /// The squares of a typical entry's factors.
        squares: &'a [f32],
        /// The steps that a row takes, from its entries for each unknown.
        count: fn(f32) -> usize,
    },
    /// By one step with its normal equations. Those are made if there are none, at `O(rank^2)` an entry. Older ones
    /// serve while the other side has hardly changed.
    Newton(&'a mut NormalEquations),
}

/// The Cholesky factors of one side's rows.
#[derive(Debug, Default)]
pub struct NormalEquations(Vec<Line>);

/// What the steps found and did, summed over the rows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Descended {
    /// The squared error before them.
    pub squared_error: f64,
    /// How far they lowered the objective, before relaxation.
    pub gain: f64,
}

impl Regressions {
    /// Improves each row of `own`.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn descend(&self, entries: &Grouped, own: &mut Singles, others: &Singles, steps: Steps<'_>) -> Descended {
        self.descend_on(Arch::new(), entries, own, others, steps)
    }

    pub(super) fn descend_on(
        &self,
        arch: Arch,
        entries: &Grouped,
        own: &mut Singles,
        others: &Singles,
        steps: Steps<'_>,
    ) -> Descended {
        assert_eq!((own.rows(), own.stride()), (entries.shape().0, others.stride()), "the factors do not fit");
        assert_eq!([own.width(), self.ridge.len()], [others.width(); 2], "the widths differ");
        let (stride, bands) = (own.stride(), entries.bands());
        let methods: Vec<Method<'_>> = match steps {
            Steps::Conjugate { squares, count } => bands.iter().map(|_| Method::Conjugate { squares, count }).collect(),
            Steps::Newton(NormalEquations(factors)) => {
                let size = |rows: &Range<usize>| rows.len().div_ceil(SINGLES) * packed(others.width());
                let is_made = factors.len() == size(&(0..own.rows()));
                factors.resize(size(&(0..own.rows())), Line::ZERO);
                let pieces = parallel::with_pieces(bands.clone(), factors, size);
                pieces.into_iter().map(|(_, factors)| Method::Newton { factors, is_made }).collect()
            }
        };
        let tasks = parallel::with_pieces(bands, own.lines_mut(), |rows| rows.len() * stride).into_iter().zip(methods);
        let task =
            |((rows, own), method)| dispatch(arch, Task { regressions: self, method, entries, rows, own, others });
        let mut sum = Descended::default();
        for part in parallel::map(tasks.collect(), task) {
            sum.squared_error += part.squared_error;
            sum.gain += part.gain;
        }
        sum
    }
}

/// One task's share of [`Steps`].
enum Method<'a> {
    Conjugate { squares: &'a [f32], count: fn(f32) -> usize },
    Newton { factors: &'a mut [Line], is_made: bool },
}

struct Task<'a> {
    regressions: &'a Regressions,
    method: Method<'a>,
    entries: &'a Grouped,
    rows: Range<usize>,
    own: &'a mut [Line],
    others: &'a Singles,
}

impl ByWidth for Task<'_> {
    type Output = Descended;

    fn stride(&self) -> usize {
        self.others.stride()
    }

    #[inline(always)]
    fn run<S: Simd, const LINES: usize>(self, simd: S) -> Descended {
        let others = Others::<S, LINES>::new(simd, self.entries, self.others);
        // The padding is divided by, and its unknowns stay zero whatever it holds.
        let ridge = padded(&self.regressions.ridge, 1.0, others.stride());
        let mut band = Band {
            simd,
            regressions: self.regressions,
            passes: RowPasses::new(simd, others, cast_slice(&ridge)),
            others,
            rows: self.rows,
            own: self.own,
            sum: Descended::default(),
        };
        match self.method {
            Method::Conjugate { squares, count } => band.conjugate(cast_slice(&ridge), squares, count),
            Method::Newton { factors, is_made } => band.newton(cast_slice_mut(factors), is_made),
        }
        band.sum
    }
}

/// Some rows, while they are improved.
struct Band<'a, S: Simd, const LINES: usize> {
    simd: S,
    regressions: &'a Regressions,
    others: Others<'a, S, LINES>,
    passes: RowPasses<'a, S, LINES>,
    rows: Range<usize>,
    own: &'a mut [Line],
    sum: Descended,
}

impl<S: Simd, const LINES: usize> Band<'_, S, LINES> {
    #[inline(always)]
    fn conjugate(&mut self, ridge: &[S::f32s], squares: &[f32], steps: fn(f32) -> usize) {
        let (simd, stride, length) = (self.simd, self.others.stride(), self.others.length());
        let squares = padded(squares, 0.0, stride);
        let (ridge, squares) = (&ridge[..length], &cast_slice::<_, S::f32s>(&squares)[..length]);
        let mut vectors = vec![simd.splat_f32s(0.0); 3 * length];
        let (inverse, rest) = vectors.split_at_mut(length);
        let (pull, direction) = rest.split_at_mut(length);
        let per_unknown = (self.regressions.ridge.len() as f32).recip();

        for (row, own) in self.rows.clone().zip(self.own.chunks_exact_mut(stride)) {
            let count = self.others.count(row) as f32;
            if count == 0.0 {
                own.fill(Line::ZERO);
                continue;
            }
            let own = &mut cast_slice_mut::<_, S::f32s>(own)[..length];
            for at in 0..length {
                let diagonal = simd.mul_add_e_f32s(simd.splat_f32s(count), squares[at], ridge[at]);
                inverse[at] = simd.div_f32s(simd.splat_f32s(1.0), diagonal);
            }
            self.sum.squared_error += f64::from(self.passes.pull_at(row, own, pull));

            let mut last_size = f32::INFINITY;
            for steps_left in (0..steps(count * per_unknown)).rev() {
                let size = weighted_square(simd, inverse, pull);
                if size < SOLVED {
                    break;
                }
                let kept = simd.splat_f32s(size / last_size);
                for at in 0..length {
                    direction[at] = simd.mul_add_e_f32s(kept, direction[at], simd.mul_f32s(inverse[at], pull[at]));
                }
                let distance = match steps_left {
                    0 => size / self.passes.curvature(row, direction).max(SOLVED),
                    _ => self.passes.step(row, direction, size, pull),
                };
                add_scaled(simd, own, self.regressions.relaxation * distance, direction);
                self.sum.gain += f64::from(distance * size);
                last_size = size;
            }
        }
    }

    #[inline(always)]
    fn newton(&mut self, factors: &mut [S::f32s], is_made: bool) {
        let (simd, stride, lanes) = (self.simd, self.others.stride(), Batch::<S, f32>::LANES);
        let Regressions { ridge, relaxation } = self.regressions;
        let (size, mut batch) = (ridge.len(), Batch::<S, f32>::new(simd, ridge.len()));
        let mut gram = vec![Line::ZERO; (size + SINGLES) * stride];
        let (mut pull, mut pulls) = (vec![Line::ZERO; stride], vec![simd.splat_f32s(0.0); size]);

        let batches = self.own.chunks_mut(lanes * stride).zip(factors.chunks_mut(packed(size)));
        for ((own, factor), first) in batches.zip(self.rows.clone().step_by(lanes)) {
            batch.system_mut()[1].fill(simd.splat_f32s(0.0));
            for (lane, own) in own.chunks_exact(stride).enumerate() {
                let squared_error = self.passes.pull_at(first + lane, cast_slice(own), cast_slice_mut(&mut pull));
                self.sum.squared_error += f64::from(squared_error);
                batch.put(lane, packed(size), &cast_slice(&pull)[..size]);
                if !is_made {
                    self.others.gram(first + lane, size, &mut gram);
                    for row in 0..size {
                        batch.put(lane, packed(row), &cast_slice(&gram[row * stride..])[..=row]);
                    }
                }
            }
            pulls.copy_from_slice(batch.solution());
            if is_made {
                batch.solve_with(factor);
            } else {
                batch.add_to_diagonal(ridge);
                batch.solve();
                factor.copy_from_slice(batch.matrix());
            }

            let mut gain = simd.splat_f32s(0.0);
            for (&pull, &step) in pulls.iter().zip(batch.solution()) {
                gain = simd.mul_add_e_f32s(pull, step, gain);
            }
            let gains: &[f32] = cast_slice(std::slice::from_ref(&gain));
            for (lane, own) in own.chunks_exact_mut(stride).enumerate() {
                self.sum.gain += f64::from(gains[lane]);
                for (unknown, step) in cast_slice_mut::<_, f32>(own).iter_mut().zip(batch.solution()) {
                    *unknown += relaxation * cast_slice::<_, f32>(std::slice::from_ref(step))[lane];
                }
            }
        }
    }
}

fn padded(numbers: &[f32], padding: f32, stride: usize) -> Vec<Line> {
    let mut lines = vec![Line::ZERO; stride];
    let all: &mut [f32] = cast_slice_mut(&mut lines);
    all.fill(padding);
    all[..numbers.len()].copy_from_slice(numbers);
    lines
}
