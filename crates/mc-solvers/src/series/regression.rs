//! Estimating a process from filled windows.
//!
//! The columns have different predictors and correlated innovations, so their regressions are not separate (they are
//! "seemingly unrelated"). They are solved in turn, each given the others' innovations. That favours coefficients under
//! which the known part of a row says most about the rest.

use super::cholesky::Cholesky;
use super::process::{Process, Term};
use super::window::Window;
use mc_linalg::internal::dense;
use mc_linalg::internal::vector::dot;
use mc_linalg::{Block, Mat, Random};

/// Rows that are multiplied at once.
const BATCH_ROWS: usize = 256;
/// Passes over the columns in one fit. Each fit goes on from the last, so none needs to converge.
const SWEEPS: usize = 2;
/// The regressions see the innovations' correlations at this share of their size. At full size, columns that nearly
/// copy each other would each hold the other's coefficients still.
const SEEN_CORRELATION: f64 = 0.75;
/// The prior deviations of a column's own coefficients about the group's: at lag 1, at lag 2, and at any other.
const OWN_DEVIATIONS: [f64; 3] = [0.3, 0.15, 0.04];
/// The prior expects the other columns' past to move a prediction by about this many of its innovation's deviations.
const CROSS_EFFECT: f64 = 0.3;
/// Correlations are shrunk as if this many more rows for each column had shown none.
const PRIOR_ROWS_PER_COLUMN: f64 = 0.3;
/// Added to each innovation's variance, so that an exactly predictable column is within reach of single precision.
const LEAST_NOISE: f64 = 1e-5;

/// The sums of products of the columns at lag 0 and at each of a process's lags.
#[derive(Debug, Clone)]
pub(super) struct Moments {
    products: Block,
    rows: f64,
}

impl Moments {
    /// The rows count by their weights, which are scaled to average 1. There must be some rows.
    pub(super) fn of(windows: &[Window], process: &Process) -> Self {
        let width = process.width();
        let size = (process.lags.len() + 1) * width;
        let mut lower = Mat::zeros(size, size);
        let (mut rows, mut weight) = (0.0, 0.0);
        for window in windows {
            for first in window.seen.clone().step_by(BATCH_ROWS) {
                let weights = &window.weights[first..window.seen.end.min(first + BATCH_ROWS)];
                let roots: Vec<f64> = weights.iter().map(|&weight| f64::from(weight).sqrt()).collect();
                let batch = lagged_values(window, &process.lags, first, &roots);
                // The sums are symmetric, so each lag is multiplied only by itself and the later ones.
                for start in (0..size).step_by(width) {
                    let (this, later) = (batch.subcols(start, width), batch.subcols(start, size - start));
                    let sums = lower.submatrix_mut(start, start, size - start, width);
                    dense::add_product(sums, 1.0, later.transpose(), this);
                }
                rows += roots.len() as f64;
                weight += dot(&roots, &roots);
            }
        }
        let products = Block::from_fn(size, size, |one, other| lower[(one.max(other), one.min(other))] * rows / weight);
        Self { products, rows }
    }

    /// Mixes in a `share` of other moments. They displace no more rows than they bring.
    pub(super) fn mix(&mut self, share: f64, other: &Self) {
        let kept = 1.0 - share * (other.rows / self.rows).min(1.0);
        self.products.blend(kept, share, &other.products);
        self.rows = kept * self.rows + share * other.rows;
    }

    /// Improves the coefficients and the innovations' covariance.
    pub(super) fn fit(&self, process: &mut Process) {
        for _ in 0..SWEEPS {
            self.sweep(process, |_| 0.0);
            self.fit_covariance(process);
        }
    }

    /// Replaces fitted parameters by a draw from around them. The moments count fills as data, so a column's
    /// uncertainty is widened by the share of its cells that are `known`.
    pub(super) fn perturb(&self, process: &mut Process, known: &[f64], random: &mut Random) {
        self.sweep(process, |column| random.normal() / known[column].sqrt());
        // The logarithm of a deviation from `n` values has a variance of about `1 / 2n`.
        let factor = |share: &f64| (random.normal() / (2.0 * (share * self.rows).max(1.0)).sqrt()).exp();
        let factors: Vec<f64> = known.iter().map(factor).collect();
        let entry = |one: usize, other: usize| factors[one] * process.covariance.row(one)[other] * factors[other];
        process.set_covariance(Block::from_fn(known.len(), known.len(), entry));
    }

    /// Moves each column's coefficients to their posterior mean given the rest, plus `noise(column)` deviations.
    fn sweep(&self, process: &mut Process, mut noise: impl FnMut(usize) -> f64) {
        let precision = Cholesky::of(with_less_correlation(&process.covariance, SEEN_CORRELATION)).inverse();
        let shared = shared_coefficients(process);
        let mut filters = filters(process);
        for column in 0..process.width() {
            // The weights on the lagged values that give the innovations times this column's row of the precision.
            let mut pull = vec![0.0; filters.width()];
            for (other, &link) in precision.row(column).iter().enumerate() {
                for (sum, entry) in pull.iter_mut().zip(filters.row(other)) {
                    *sum += link * entry;
                }
            }
            let places: Vec<usize> = process.terms[column].iter().map(|term| place(process, term)).collect();
            let mut curvature = Block::from_fn(places.len(), places.len(), |one, other| {
                precision.row(column)[column] * self.products.row(places[one])[places[other]]
            });
            let mut step = Vec::new();
            for (index, term) in process.terms[column].iter().enumerate() {
                let (mean, variance) = prior(process, &shared, column, index);
                curvature.row_mut(index)[index] += variance.recip();
                step.push(dot(self.products.row(places[index]), &pull) - (term.coefficient - mean) / variance);
            }

            let factor = Cholesky::of(curvature);
            factor.solve_lower(&mut step);
            for value in &mut step {
                *value += noise(column);
            }
            factor.solve_upper(&mut step);
            for (index, term) in process.terms[column].iter_mut().enumerate() {
                term.coefficient += step[index];
                filters.row_mut(column)[places[index]] = -term.coefficient;
            }
        }
    }

    fn fit_covariance(&self, process: &mut Process) {
        let width = process.width();
        let filters = filters(process);
        let half = dense::product(filters.view(), self.products.view());
        let squares = dense::product(half.as_ref(), filters.view().transpose());
        let mut covariance = Block::from_fn(width, width, |one, other| squares[(one, other)] / self.rows);
        for column in 0..width {
            covariance.row_mut(column)[column] = covariance.row(column)[column].max(0.0) + LEAST_NOISE;
        }
        let kept = self.rows / (self.rows + PRIOR_ROWS_PER_COLUMN * width as f64);
        process.set_covariance(with_less_correlation(&covariance, kept));
    }
}

/// A row for each of the `factors`, from sample `first`: the columns at lag 0 and at each lag, times that factor.
fn lagged_values(window: &Window, lags: &[usize], first: usize, factors: &[f64]) -> Mat<f64> {
    let width = window.width();
    let mut batch = Mat::zeros(factors.len(), (lags.len() + 1) * width);
    for (slot, lag) in std::iter::once(&0).chain(lags).enumerate() {
        for column in 0..width {
            let values = &window.values[column * window.stride + first - lag..][..factors.len()];
            let scaled = batch.col_as_slice_mut(slot * width + column);
            for row in 0..factors.len() {
                scaled[row] = factors[row] * f64::from(values[row]);
            }
        }
    }
    batch
}

/// The mean of the columns' own coefficients at each lag. One more column of zeros anchors a group of one.
fn shared_coefficients(process: &Process) -> Vec<f64> {
    let mut shared = vec![0.0; process.lags.len()];
    for terms in &process.terms {
        for (mean, term) in shared.iter_mut().zip(terms) {
            *mean += term.coefficient / (process.width() + 1) as f64;
        }
    }
    shared
}

/// The prior mean and variance of the coefficient at this `index` among a column's terms.
fn prior(process: &Process, shared: &[f64], column: usize, index: usize) -> (f64, f64) {
    if index < shared.len() {
        return (shared[index], OWN_DEVIATIONS[index.min(OWN_DEVIATIONS.len() - 1)].powi(2));
    }
    let cross_terms = process.terms[column].len() - shared.len();
    (0.0, CROSS_EFFECT.powi(2) * process.covariance.row(column)[column] / cross_terms as f64)
}

fn with_less_correlation(covariance: &Block, kept: f64) -> Block {
    let entry = |one: usize, other: usize| covariance.row(one)[other] * if one == other { 1.0 } else { kept };
    Block::from_fn(covariance.rows(), covariance.rows(), entry)
}

/// Where a term's predictor lies among the moments.
fn place(process: &Process, term: &Term) -> usize {
    (1 + process.lags.partition_point(|&lag| lag < term.lag)) * process.width() + term.source
}

/// For each column, the weights on the lagged values that give its innovation.
fn filters(process: &Process) -> Block {
    let mut filters = Block::zeros(process.width(), (process.lags.len() + 1) * process.width());
    for (column, terms) in process.terms.iter().enumerate() {
        filters.row_mut(column)[column] = 1.0;
        for term in terms {
            filters.row_mut(column)[place(process, term)] = -term.coefficient;
        }
    }
    filters
}
