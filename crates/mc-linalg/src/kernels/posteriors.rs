//! The Gaussian posterior of each line's factors and bias, several at once: one in each SIMD lane.
//!
//! To the other side, a line is the vector `z = (factors, 1, bias)` and a weight, by which the noise's precision is
//! multiplied at its entries.

use super::cholesky::{Batch, packed};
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

/// What the lines of one side share.
#[derive(Debug, Clone, Copy)]
pub struct Inference<'a> {
    /// Of the prior on a line's factors and bias.
    pub prior_precision: &'a Mat<f64>,
    /// One over the noise's variance.
    pub noise_precision: f64,
    /// The shape of the Gamma prior on a line's weight, whose mean is 1. Without one, all weights are 1.
    pub weight_shape: Option<f64>,
    /// Without biases, the 1 and the bias in `z` are 0.
    pub biases: bool,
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

/// A line in each lane. Its unknowns are `x = (factors, bias)`, which meet the first `size` numbers of the others' `z`.
/// So `second` starts with their Gram matrix, and its last row has the products with the others' biases.
struct Lanes<'a, S: Simd, T: Real> {
    simd: S,
    inference: &'a Inference<'a>,
    size: usize,
    prior: Vec<T>,
    /// The squares of the diagonal of its Cholesky factor.
    prior_pivots: Vec<T::Vector<S>>,
    second: Vec<T::Vector<S>>,
    first: Vec<T::Vector<S>>,
    pulls: Vec<T::Vector<S>>,
    /// After a solve, it holds the posterior's covariance and mean.
    batch: Batch<S, T>,
}

impl<'a, S: Simd, T: Real> Lanes<'a, S, T> {
    #[inline(always)]
    fn new(simd: S, inference: &'a Inference<'a>, size: usize) -> Self {
        let zero = T::all(simd, 0.0);
        let prior = (0..size).flat_map(|a| (0..=a).map(move |b| T::of(inference.prior_precision[(a, b)]))).collect();
        let [second, first, pulls] = [packed(size + 1), size + 2, size].map(|length| vec![zero; length]);
        let mut lanes = Self {
            simd,
            inference,
            size,
            prior,
            prior_pivots: Vec::new(),
            second,
            first,
            pulls,
            batch: Batch::new(simd, size),
        };
        lanes.solve_at(zero);
        for at in 0..size {
            let inverse = lanes.batch.matrix()[packed(at) + at];
            lanes.prior_pivots.push(T::div(simd, T::all(simd, 1.0), T::mul(simd, inverse, inverse)));
        }
        lanes
    }

    /// Returns the weight of each line, which has `count` entries.
    #[inline(always)]
    fn solve(&mut self, count: T::Vector<S>) -> T::Vector<S> {
        let (simd, precision) = (self.simd, T::all(self.simd, self.inference.noise_precision));
        let mut weight = T::all(simd, 1.0);
        if let Some(shape) = self.inference.weight_shape {
            self.solve_at(precision);
            // What the mean leaves, and the noise's variance for each unknown that the entries resolve. The pivots tell
            // how far each is resolved, which spares an inverse.
            let [error, _] = self.expected_squares::<false>();
            let mut misfit = T::mul_add(simd, precision, error, T::all(simd, 2.0 * shape + self.size as f64));
            for (at, &of_prior) in self.prior_pivots.iter().enumerate() {
                let inverse = self.batch.matrix()[packed(at) + at];
                let unresolved = T::mul(simd, of_prior, T::mul(simd, inverse, inverse));
                misfit = T::sub(simd, misfit, unresolved);
            }
            let twice_shape = T::all(simd, 2.0 * shape);
            weight = T::div(simd, T::add(simd, twice_shape, count), T::max(simd, misfit, twice_shape));
        }
        self.solve_at(T::mul(simd, precision, weight));
        self.batch.invert_factored();
        weight
    }

    #[inline(always)]
    fn solve_at(&mut self, precision: T::Vector<S>) {
        let (simd, (gram, with_biases)) = (self.simd, self.second.split_at(packed(self.size)));
        let (matrix, targets) = self.batch.system_mut();
        for ((cell, &gram), &prior) in matrix.iter_mut().zip(gram).zip(&self.prior) {
            *cell = T::mul_add(simd, precision, gram, T::splat(simd, prior));
        }
        for at in 0..self.size {
            targets[at] =
                T::mul_add(simd, precision, T::sub(simd, self.first[1 + at], with_biases[at]), self.pulls[at]);
        }
        self.batch.solve();
    }

    /// Weighted sums over the entries: of the expected squared error, and of the estimate's expected square.
    /// Unless `INVERTED`, the line is taken to be at its mean.
    #[inline(always)]
    fn expected_squares<const INVERTED: bool>(&self) -> [T::Vector<S>; 2] {
        let (simd, size, two) = (self.simd, self.size, T::all(self.simd, 2.0));
        let (gram, with_biases) = self.second.split_at(packed(size));
        let (covariance, mean) = (self.batch.matrix(), self.batch.solution());
        let zero = T::all(simd, 0.0);
        let spread = |at: usize| if INVERTED { covariance[at] } else { zero };
        let (mut square, mut with_values) = (with_biases[size], self.first[1 + size]);
        for a in 0..size {
            let mut off_diagonal = T::mul(simd, mean[a], with_biases[a]);
            for b in 0..a {
                let moment = T::mul_add(simd, mean[a], mean[b], spread(packed(a) + b));
                off_diagonal = T::mul_add(simd, gram[packed(a) + b], moment, off_diagonal);
            }
            let moment = T::mul_add(simd, mean[a], mean[a], spread(packed(a) + a));
            square =
                T::add(simd, square, T::mul_add(simd, gram[packed(a) + a], moment, T::mul(simd, two, off_diagonal)));
            with_values = T::mul_add(simd, mean[a], self.first[1 + a], with_values);
        }
        let error = T::mul_sub(simd, two, with_values, T::add(simd, self.first[0], square));
        [T::max(simd, zero, error), square]
    }

    /// The weighted sum of the squares of how far the estimate is from that of the `earlier` means, which are lost.
    #[inline(always)]
    fn moved_from(&self, earlier: &mut [T::Vector<S>]) -> T::Vector<S> {
        let (simd, mut sum) = (self.simd, T::all(self.simd, 0.0));
        for a in 0..self.size {
            earlier[a] = T::sub(simd, earlier[a], self.batch.solution()[a]);
            let mut row = T::mul(simd, self.second[packed(a) + a], T::mul(simd, T::all(simd, 0.5), earlier[a]));
            for (&gram, &change) in self.second[packed(a)..].iter().zip(&earlier[..a]) {
                row = T::mul_add(simd, gram, change, row);
            }
            sum = T::mul_add(simd, earlier[a], row, sum);
        }
        T::add(simd, sum, sum)
    }

    /// Replaces the sums by the line's own moments.
    #[inline(always)]
    fn show(&mut self, weight: T::Vector<S>) {
        let (simd, rank) = (self.simd, self.size - 1);
        let (covariance, mean) = (self.batch.matrix(), self.batch.solution());
        let of_bias = T::mul(simd, weight, T::all(simd, f64::from(self.inference.biases)));
        let moment = |a: usize, b: usize| (mean[a], mean[b], covariance[packed(a) + b]);
        self.first[0] = weight;
        for a in 0..rank {
            for b in 0..=a {
                let (x, y, covariance) = moment(a, b);
                self.second[packed(a) + b] = T::mul(simd, weight, T::mul_add(simd, x, y, covariance));
            }
            let (x, y, covariance) = moment(rank, a);
            self.second[packed(rank) + a] = T::mul(simd, of_bias, mean[a]);
            self.second[packed(rank + 1) + a] = T::mul(simd, of_bias, T::mul_add(simd, x, y, covariance));
            self.first[1 + a] = T::mul(simd, weight, mean[a]);
        }
        let (bias, _, variance) = moment(rank, rank);
        (self.first[1 + rank], self.first[2 + rank]) = (of_bias, T::mul(simd, of_bias, bias));
        self.second[packed(rank) + rank] = of_bias;
        self.second[packed(rank + 1) + rank] = self.first[2 + rank];
        self.second[packed(rank + 1) + rank + 1] = T::mul(simd, of_bias, T::mul_add(simd, bias, bias, variance));
    }
}
