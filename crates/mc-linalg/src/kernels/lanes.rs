//! The arithmetic of a posterior, on one line in each SIMD lane.

use super::cholesky::{Batch, packed};
use super::real::Real;
use crate::Mat;
use pulp::Simd;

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

/// A line in each lane. Its unknowns are `x = (factors, bias)`, which meet the first `size` numbers of the others' `z`.
/// So `second` starts with their Gram matrix, and its last row has the products with the others' biases.
pub(super) struct Lanes<'a, S: Simd, T: Real> {
    simd: S,
    inference: &'a Inference<'a>,
    size: usize,
    prior: Vec<T>,
    /// The squares of the diagonal of its Cholesky factor.
    prior_pivots: Vec<T::Vector<S>>,
    pub(super) second: Vec<T::Vector<S>>,
    pub(super) first: Vec<T::Vector<S>>,
    pub(super) pulls: Vec<T::Vector<S>>,
    /// After a solve, it holds the posterior's covariance and mean.
    pub(super) batch: Batch<S, T>,
}

impl<'a, S: Simd, T: Real> Lanes<'a, S, T> {
    #[inline(always)]
    pub(super) fn new(simd: S, inference: &'a Inference<'a>, size: usize) -> Self {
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
    pub(super) fn solve(&mut self, count: T::Vector<S>) -> T::Vector<S> {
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
        let [matrix, targets] = self.batch.system_mut();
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
    pub(super) fn expected_squares<const INVERTED: bool>(&self) -> [T::Vector<S>; 2] {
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
    pub(super) fn moved_from(&self, earlier: &mut [T::Vector<S>]) -> T::Vector<S> {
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
    pub(super) fn show(&mut self, weight: T::Vector<S>) {
        let (simd, rank) = (self.simd, self.size - 1);
        let (covariance, mean) = (self.batch.matrix(), self.batch.solution());
        let of_bias = T::mul(simd, weight, T::all(simd, f64::from(self.inference.biases)));
        let moment = |a: usize, b: usize| (mean[a], mean[b], covariance[packed(a) + b]);
        self.first[0] = weight;
        for (a, &factor) in mean[..rank].iter().enumerate() {
            for b in 0..=a {
                let (x, y, covariance) = moment(a, b);
                self.second[packed(a) + b] = T::mul(simd, weight, T::mul_add(simd, x, y, covariance));
            }
            let (x, y, covariance) = moment(rank, a);
            self.second[packed(rank) + a] = T::mul(simd, of_bias, factor);
            self.second[packed(rank + 1) + a] = T::mul(simd, of_bias, T::mul_add(simd, x, y, covariance));
            self.first[1 + a] = T::mul(simd, weight, factor);
        }
        let (bias, _, variance) = moment(rank, rank);
        (self.first[1 + rank], self.first[2 + rank]) = (of_bias, T::mul(simd, of_bias, bias));
        self.second[packed(rank) + rank] = of_bias;
        self.second[packed(rank + 1) + rank] = self.first[2 + rank];
        self.second[packed(rank + 1) + rank + 1] = T::mul(simd, of_bias, T::mul_add(simd, bias, bias, variance));
    }
}
