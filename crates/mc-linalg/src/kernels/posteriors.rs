//! The Gaussian posterior of each line's factors and bias, several at once: one in each SIMD lane.
//!
//! To the other side, a line is the vector `z = (factors, 1, bias)` and a weight, by which the noise's precision is
//! multiplied at its entries.

use super::cholesky::{Batch, packed};
use super::lanes::{Inference, Lanes};
use super::real::Real;
use crate::strips::{Piece, Precision, Strips};
use crate::{Block, Mat, parallel};
use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// Lines in one task. It is a multiple of any number of lanes.
const TASK_LINES: usize = 256;

/// What each line of one side shows the other, or the sums of that over each line's entries.
#[derive(Debug, Clone, PartialEq)]
pub struct Moments {
    /// The weight times the expected `z z'`, as a packed triangle.
    pub second: Strips,
    /// The weight, and then the weight times the expected `z`. In a sum, the first is multiplied by each entry's square
    /// and the others by its value.
    pub first: Strips,
}

impl Moments {
    /// For this many lines with this many factors.
    pub fn zeros(lines: usize, rank: usize, precision: Precision) -> Self {
        Self {
            second: Strips::zeros(lines, packed(rank + 2), precision),
            first: Strips::zeros(lines, rank + 3, precision),
        }
    }
}

/// What is known of each line of one side.
#[derive(Debug, Clone, Copy)]
pub struct Evidence<'a> {
    /// Its number of entries.
    pub counts: &'a [u32],
    /// The prior's precision times its prior mean.
    pub pulls: &'a Block,
    /// Its mean before, to measure how far it moves.
    pub before: Option<&'a Block>,
}

/// The posterior of some lines.
#[derive(Debug, Clone)]
pub struct Inferred {
    /// Of each one's factors, and then its bias.
    pub means: Block,
    /// Each one's weight.
    pub weights: Vec<f64>,
    /// The sum of their covariances.
    pub covariance: Mat<f64>,
    /// Weighted sums over their entries: of the expected squared error, of the estimate's expected square, and of the
    /// square of how far the estimate moved.
    pub squares: [f64; 3],
}

impl Inference<'_> {
    /// Finds each line's posterior from the sums in `moments`, and replaces those by its own.
    ///
    /// A line is solved at weight 1, its weight is found from the error that this leaves, and it is solved again.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn infer(&self, moments: &mut Moments, evidence: Evidence<'_>) -> Inferred {
        self.infer_on(Arch::new(), moments, evidence)
    }

    pub(super) fn infer_on(&self, arch: Arch, moments: &mut Moments, evidence: Evidence<'_>) -> Inferred {
        let (count, size, precision) = (evidence.counts.len(), evidence.pulls.width(), moments.first.precision());
        let Moments { second, first } = moments;
        assert_eq!([second.rows(), first.rows(), evidence.pulls.rows()], [count; 3], "the numbers of lines differ");
        assert_eq!((second.width(), first.width(), second.precision()), (packed(size + 1), size + 2, precision));
        let mut means = Block::zeros(count, size);
        let stride = means.stride();

        let ranges: Vec<_> = (0..count).step_by(TASK_LINES).map(|start| start..count.min(start + TASK_LINES)).collect();
        let pieces = second.pieces(&ranges).into_iter().zip(first.pieces(&ranges));
        let of_means = parallel::with_pieces(ranges, means.lines_mut(), |lines| lines.len() * stride);
        let tasks = pieces.zip(of_means).map(|((second, first), (lines, means))| Task {
            inference: self,
            evidence,
            precision,
            lines,
            second,
            first,
            means: cast_slice_mut(means),
        });
        let parts = parallel::map(tasks.collect(), |task| arch.dispatch(task));

        let sum_of = |number: &dyn Fn(&Part) -> f64| parts.iter().map(number).sum::<f64>();
        Inferred {
            means,
            weights: parts.iter().flat_map(|part| &part.weights).copied().collect(),
            covariance: Mat::from_fn(size, size, |a, b| sum_of(&|part| part.covariance[packed(a.max(b)) + a.min(b)])),
            squares: [0, 1, 2].map(|at| sum_of(&|part| part.squares[at])),
        }
    }
}

struct Task<'a> {
    inference: &'a Inference<'a>,
    evidence: Evidence<'a>,
    precision: Precision,
    lines: Range<usize>,
    second: Piece<'a>,
    first: Piece<'a>,
    means: &'a mut [f64],
}

/// One task's share of [`Inferred`].
struct Part {
    weights: Vec<f64>,
    covariance: Vec<f64>,
    squares: [f64; 3],
}

impl WithSimd for Task<'_> {
    type Output = Part;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Part {
        match self.precision {
            Precision::Single => self.run::<S, f32>(simd),
            Precision::Double => self.run::<S, f64>(simd),
        }
    }
}

impl Task<'_> {
    #[inline(always)]
    fn run<S: Simd, T: Real>(mut self, simd: S) -> Part {
        let (Evidence { counts, pulls, before }, width) = (self.evidence, Batch::<S, T>::LANES);
        let (size, zero) = (pulls.width(), T::all(simd, 0.0));
        let mut lanes = Lanes::<S, T>::new(simd, self.inference, size);
        let (mut covariance, mut earlier) = (vec![zero; packed(size)], vec![zero; size]);
        let (mut weights, mut squares) = (Vec::with_capacity(self.lines.len()), [0.0; 3]);
        for start in (0..self.lines.len()).step_by(width) {
            let members = start..self.lines.len().min(start + width);
            let (mut count, mut is_live) = ([zero], [zero]);
            for lane in 0..width {
                // Spare lanes repeat the last line, so that they hold nothing wild.
                let place = (start + lane).min(members.end - 1);
                let line = self.lines.start + place;
                self.second.read::<T, _>(place, lane, &mut lanes.second);
                self.first.read::<T, _>(place, lane, &mut lanes.first);
                put::<S, T>(&mut lanes.pulls, lane, pulls.row(line));
                put::<S, T>(&mut count, lane, &[f64::from(counts[line])]);
                put::<S, T>(&mut is_live, lane, &[f64::from(lane < members.len())]);
                if let Some(before) = before {
                    put::<S, T>(&mut earlier, lane, before.row(line));
                }
            }

            let weight = lanes.solve(count[0]);
            for (sum, &own) in covariance.iter_mut().zip(lanes.batch.matrix()) {
                *sum = T::mul_add(simd, is_live[0], own, *sum);
            }
            let moved = if before.is_some() { lanes.moved_from(&mut earlier) } else { zero };
            let [error, square] = lanes.expected_squares::<true>();
            lanes.show(weight);

            for (lane, place) in members.enumerate() {
                self.second.write::<T, _>(place, lane, &lanes.second);
                self.first.write::<T, _>(place, lane, &lanes.first);
                let means = &mut self.means[place * size.next_multiple_of(Block::LANES)..][..size];
                for (mean, own) in means.iter_mut().zip(lanes.batch.solution()) {
                    *mean = get::<S, T>(own, lane);
                }
                let weight = get::<S, T>(&weight, lane);
                weights.push(weight);
                for (sum, own) in squares.iter_mut().zip([&error, &square, &moved]) {
                    *sum += weight * get::<S, T>(own, lane);
                }
            }
        }
        let across_lanes = |sums: &T::Vector<S>| (0..width).map(|lane| get::<S, T>(sums, lane)).sum();
        Part { weights, covariance: covariance.iter().map(across_lanes).collect(), squares }
    }
}

#[inline(always)]
fn put<S: Simd, T: Real>(vectors: &mut [T::Vector<S>], lane: usize, values: &[f64]) {
    for (vector, &value) in vectors.iter_mut().zip(values) {
        cast_slice_mut(std::slice::from_mut(vector))[lane] = T::of(value);
    }
}

#[inline(always)]
fn get<S: Simd, T: Real>(vector: &T::Vector<S>, lane: usize) -> f64 {
    cast_slice::<_, T>(std::slice::from_ref(vector))[lane].to_f64()
}
