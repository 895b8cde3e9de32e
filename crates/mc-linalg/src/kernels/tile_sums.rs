//! Sums over the entries of [`Tiles`], a strip of the input at a time.

use super::line::{Line, prefetch};
use super::real::Real;
use crate::parallel;
use crate::strips::{Precision, Strip, Strips};
use crate::tiles::{RunsRef, Tiles};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

/// With fewer entries, the strips are not worth a task each.
const PARALLEL_ENTRIES: usize = 1 << 14;
/// The sums of the run this far ahead are fetched early.
const RUNS_AHEAD: usize = 4;

/// What an entry multiplies the row that it names by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weights {
    /// 1.
    Ones,
    /// Its value.
    Values,
    /// The same, but the row's first number by its value's square.
    SquareThenValues,
}

impl Tiles {
    /// For each row, the sum of the rows of `input` that its entries name. Panics unless that has one for each column.
    pub fn sum_by_row(&self, input: &Strips, weights: Weights) -> Strips {
        let mut output = Strips::zeros(self.shape().0, input.width(), input.precision());
        self.add_sums(Arch::new(), Towards::Rows, weights, input, &mut output);
        output
    }

    /// Adds to each column's row of `output` the rows of `input` that its entries lie in. Panics if they do not fit.
    pub fn add_by_column(&self, input: &Strips, weights: Weights, output: &mut Strips) {
        self.add_sums(Arch::new(), Towards::Columns, weights, input, output);
    }

    pub(super) fn add_sums(&self, arch: Arch, towards: Towards, weights: Weights, input: &Strips, output: &mut Strips) {
        let heights =
            if towards == Towards::Rows { (output.rows(), input.rows()) } else { (input.rows(), output.rows()) };
        assert_eq!(heights, self.shape(), "the matrices do not fit the entries");
        let precision = input.precision();
        assert_eq!((input.width(), precision), (output.width(), output.precision()), "the matrices differ");
        let strips = input.strips().iter().zip(output.strips_mut()).enumerate();
        let tasks = strips.map(|(place, (input, output))| {
            let weights = if place > 0 && weights == Weights::SquareThenValues { Weights::Values } else { weights };
            Task { tiles: self, towards, weights, precision, input, output }
        });
        if self.len() < PARALLEL_ENTRIES {
            tasks.for_each(|task| arch.dispatch(task));
        } else {
            parallel::map(tasks.collect(), |task| arch.dispatch(task));
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Towards {
    Rows,
    Columns,
}

/// The work on one strip. Its input and its output have been checked against the shape of the tiles.
struct Task<'a> {
    tiles: &'a Tiles,
    towards: Towards,
    weights: Weights,
    precision: Precision,
    input: &'a Strip<Vec<Line>>,
    output: &'a mut Strip<Vec<Line>>,
}

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match (self.precision, self.input.stride) {
            (Precision::Single, 1) => self.run::<S, f32, 1>(simd),
            (Precision::Single, 2) => self.run::<S, f32, 2>(simd),
            (Precision::Single, 3) => self.run::<S, f32, 3>(simd),
            (Precision::Single, _) => self.run::<S, f32, 4>(simd),
            (Precision::Double, 1) => self.run::<S, f64, 1>(simd),
            (Precision::Double, 2) => self.run::<S, f64, 2>(simd),
            (Precision::Double, 3) => self.run::<S, f64, 3>(simd),
            (Precision::Double, _) => self.run::<S, f64, 4>(simd),
        }
    }
}

impl Task<'_> {
    #[inline(always)]
    fn run<S: Simd, T: Real, const N: usize>(self, simd: S) {
        assert_eq!([self.input.stride, self.output.stride], [N; 2]);
        let (input, output) = (self.input.lines.as_chunks::<N>().0, self.output.lines.as_chunks_mut::<N>().0);
        let weigher = Weigher::<S, T>::new(simd, self.weights);
        if (self.towards, self.weights) == (Towards::Columns, Weights::Ones) {
            // SAFETY: these runs name rows of the band, and the input has one for each.
            return unsafe { gather::<S, T, N>(simd, self.tiles.by_column(), input, output) };
        }
        for tile in self.tiles.tiles() {
            let (runs, first) = (tile.runs, tile.first_column);
            // SAFETY: a tile's runs name columns of the matrix from its first on, and that side has a row for each.
            unsafe {
                match (self.towards, self.weights) {
                    (Towards::Rows, Weights::Ones) => gather::<S, T, N>(simd, runs, &input[first..], output),
                    (Towards::Rows, _) => weigher.gather(runs, tile.values, &input[first..], output),
                    (Towards::Columns, _) => weigher.scatter(runs, tile.values, input, &mut output[first..]),
                }
            }
        }
    }
}

/// Adds to each run's row of `output` the rows of `input` that it names.
///
/// # Safety
/// `input` must have those rows.
#[inline(always)]
unsafe fn gather<S: Simd, T: Real, const N: usize>(
    simd: S,
    runs: RunsRef<'_>,
    input: &[[Line; N]],
    output: &mut [[Line; N]],
) {
    // SAFETY: the caller vouches for the rows.
    let named = |other: u16| unsafe { input.get_unchecked(usize::from(other)) };
    let mut start = 0;
    for (at, &(line, end)) in runs.heads.iter().enumerate() {
        if let Some(&(later, _)) = runs.heads.get(at + RUNS_AHEAD) {
            prefetch(output.as_ptr().wrapping_add(later as usize));
        }
        let (pairs, last) = runs.others[start..end as usize].as_chunks::<2>();
        // Two sums hide the latency of an addition.
        let mut sums = [[Line::ZERO; N]; 2];
        for &[first, second] in pairs {
            add::<S, T, N>(simd, &mut sums[0], named(first));
            add::<S, T, N>(simd, &mut sums[1], named(second));
        }
        let [mut sum, other_sum] = sums;
        if let [last] = *last {
            add::<S, T, N>(simd, &mut sum, named(last));
        }
        add::<S, T, N>(simd, &mut sum, &other_sum);
        add::<S, T, N>(simd, &mut output[line as usize], &sum);
        start = end as usize;
    }
}

#[inline(always)]
fn add<S: Simd, T: Real, const N: usize>(simd: S, sum: &mut [Line; N], term: &[Line; N]) {
    for (sum, &term) in cast_slice_mut::<_, T::Vector<S>>(sum).iter_mut().zip(cast_slice(term)) {
        *sum = T::add(simd, *sum, term);
    }
}

/// Sums that are weighted by the entries' values.
struct Weigher<S: Simd, T: Real> {
    simd: S,
    /// A row's first vector is multiplied by `value * (plain + value * squared)`.
    plain: T::Vector<S>,
    squared: T::Vector<S>,
}

impl<S: Simd, T: Real> Weigher<S, T> {
    #[inline(always)]
    fn new(simd: S, weights: Weights) -> Self {
        let mut squared = T::all(simd, 0.0);
        cast_slice_mut(std::slice::from_mut(&mut squared))[0] = T::of(f64::from(weights == Weights::SquareThenValues));
        Self { simd, plain: T::sub(simd, T::all(simd, 1.0), squared), squared }
    }

    #[inline(always)]
    fn add<const N: usize>(&self, sum: &mut [Line; N], value: f32, term: &[Line; N]) {
        let (simd, value) = (self.simd, T::all(self.simd, f64::from(value)));
        let of_first = T::mul(simd, value, T::mul_add(simd, value, self.squared, self.plain));
        for (at, (sum, &term)) in cast_slice_mut::<_, T::Vector<S>>(sum).iter_mut().zip(cast_slice(term)).enumerate() {
            *sum = T::mul_add(simd, if at == 0 { of_first } else { value }, term, *sum);
        }
    }

    /// # Safety
    /// `input` must have the rows that the runs name.
    #[inline(always)]
    unsafe fn gather<const N: usize>(
        &self,
        runs: RunsRef<'_>,
        values: &[f32],
        input: &[[Line; N]],
        output: &mut [[Line; N]],
    ) {
        let mut start = 0;
        for &(line, end) in runs.heads {
            let mut sum = [Line::ZERO; N];
            for (&other, &value) in runs.others[start..end as usize].iter().zip(&values[start..]) {
                // SAFETY: the caller vouches for the row.
                self.add(&mut sum, value, unsafe { input.get_unchecked(usize::from(other)) });
            }
            add::<S, T, N>(self.simd, &mut output[line as usize], &sum);
            start = end as usize;
        }
    }

    /// The values are stored only by rows, so each row is added to the columns that it names.
    ///
    /// # Safety
    /// `output` must have the rows that the runs name.
    #[inline(always)]
    unsafe fn scatter<const N: usize>(
        &self,
        runs: RunsRef<'_>,
        values: &[f32],
        input: &[[Line; N]],
        output: &mut [[Line; N]],
    ) {
        let mut start = 0;
        for &(line, end) in runs.heads {
            let term = input[line as usize];
            for (&other, &value) in runs.others[start..end as usize].iter().zip(&values[start..]) {
                // SAFETY: the caller vouches for the row.
                self.add(unsafe { output.get_unchecked_mut(usize::from(other)) }, value, &term);
            }
            start = end as usize;
        }
    }
}
