//! The parameters of one group's autoregression.

use super::cholesky::Cholesky;
use mc_linalg::internal::vector::norm;
use mc_linalg::{Block, Random};

/// Other columns help to predict a column at this many of the first lags. Each costs the square of the width.
const CROSS_LAGS: usize = 2;
/// The growth at each step that is let stand. A straight trend measures just under this.
const MOST_GROWTH: f64 = 1.004;
/// A simulated state is scaled back when a value passes this, so that it cannot overflow.
const LARGE: f64 = 1e50;
/// Growth is measured over this many steps, and this many times the longest lag.
const GROWTH_STEPS: usize = 256;
const GROWTH_CYCLES: usize = 3;

/// One term of a column's prediction: a coefficient times the `source` column's value `lag` rows before.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub source: usize,
    pub lag: usize,
    pub coefficient: f64,
}

/// Each row is a linear function of earlier rows, plus an innovation.
#[derive(Debug, Clone)]
pub(super) struct Process {
    /// In rising order.
    pub lags: Vec<usize>,
    /// For each column, its own past at each of the lags, and then the other columns' recent past.
    pub terms: Vec<Vec<Term>>,
    /// Of the innovations.
    pub covariance: Block,
    /// The inverse of the covariance.
    pub precision: Block,
}

impl Process {
    /// Unrelated columns of variance 1, each with this correlation from one row to the next.
    pub(super) fn independent(correlations: &[f64]) -> Self {
        let width = correlations.len();
        let mut covariance = Block::zeros(width, width);
        let mut terms = Vec::new();
        for (column, &correlation) in correlations.iter().enumerate() {
            covariance.row_mut(column)[column] = 1.0 - correlation * correlation;
            terms.push(vec![Term { source: column, lag: 1, coefficient: correlation }]);
        }
        let precision = Cholesky::of(covariance.clone()).inverse();
        Self { lags: vec![1], terms, covariance, precision }
    }

    pub(super) fn width(&self) -> usize {
        self.terms.len()
    }

    /// The longest lag.
    pub(super) fn reach(&self) -> usize {
        self.lags[self.lags.len() - 1]
    }

    pub(super) fn set_covariance(&mut self, covariance: Block) {
        self.precision = Cholesky::of(covariance.clone()).inverse();
        self.covariance = covariance;
    }

    /// Changes the lags. A term that was there before keeps its coefficient, and a new one starts at zero.
    pub(super) fn set_lags(&mut self, lags: Vec<usize>) {
        let width = self.width();
        for (column, terms) in self.terms.iter_mut().enumerate() {
            let mut wanted: Vec<(usize, usize)> = lags.iter().map(|&lag| (column, lag)).collect();
            for &lag in lags.iter().take(CROSS_LAGS) {
                wanted.extend((0..width).filter(|&source| source != column).map(|source| (source, lag)));
            }
            let carried = |(source, lag)| {
                let before = terms.iter().find(|term| (term.source, term.lag) == (source, lag));
                Term { source, lag, coefficient: before.map_or(0.0, |term| term.coefficient) }
            };
            *terms = wanted.into_iter().map(carried).collect();
        }
        self.lags = lags;
    }

    /// If the process would grow faster than a trend, shrinks all its roots until it does not. Periods are unchanged.
    pub(super) fn stabilise(&mut self, random: &mut Random) {
        let excess = self.growth(random) / MOST_GROWTH;
        if excess > 1.0 {
            for term in self.terms.iter_mut().flatten() {
                term.coefficient /= excess.powi(term.lag as i32);
            }
        }
    }

    /// The factor by which a disturbance grows at each step in the long run, by the power method.
    fn growth(&self, random: &mut Random) -> f64 {
        let (width, reach) = (self.width(), self.reach());
        let steps = GROWTH_STEPS + GROWTH_CYCLES * reach;
        let mut values: Vec<f64> = (0..reach * width).map(|_| random.normal()).collect();
        let mut log_unit = 0.0;
        // The first half lets the faster modes die away, and the second is compared with it.
        let mut log_sizes = [0.0; 2];
        for log_size in &mut log_sizes {
            for _ in 0..steps {
                let now = values.len();
                for terms in &self.terms {
                    let mut prediction = 0.0;
                    for term in terms {
                        prediction += term.coefficient * values[now - term.lag * width + term.source];
                    }
                    values.push(prediction);
                }
                if values[now..].iter().any(|value| value.abs() > LARGE) {
                    values.iter_mut().for_each(|value| *value /= LARGE);
                    log_unit += LARGE.ln();
                }
            }
            let latest = &values[values.len() - steps / 2 * width..];
            *log_size = log_unit + norm(latest).max(f64::MIN_POSITIVE).ln();
        }
        ((log_sizes[1] - log_sizes[0]) / steps as f64).exp()
    }
}
