//! Choosing the lags by which each column is predicted from its own past.
//!
//! Lags are added greedily, two neighbours at a time: a wandering series learns little from its level one period ago,
//! but much from the step that it took then. All the columns share the lags, and each counts by the logarithm of its
//! error, so that the noisiest does not decide.

use super::window::Window;
use mc_linalg::internal::vector::dot;

/// The longest lag: over a year of days, or two weeks of hours.
const LONGEST: usize = 400;
/// The most lags: room for two periods, their sum and some multiples.
const MOST_LAGS: usize = 14;
/// By chance, a pair of lags adds about 2 for each column to twice the log likelihood. It must add this much.
const GAIN_PER_COLUMN: f64 = 3.0;
/// The best of many pairs gains more by chance, so it must also add this times the logarithm of their number.
const GAIN_PER_LOG_CHOICE: f64 = 4.0;
/// A lag must fit into a window this many times.
const FEWEST_CYCLES: usize = 4;
/// The share of a column's variance that is taken to be unpredictable, which keeps the divisions safe.
const LEAST_ERROR: f64 = 1e-6;

/// The lags in rising order, from the windows as they are now filled. They start with 1 and 2.
pub(super) fn choose(windows: &[Window]) -> Vec<usize> {
    let shortest = windows.iter().map(Window::rows).min().unwrap_or(0);
    let rows: usize = windows.iter().map(Window::rows).sum();
    let longest = (shortest / FEWEST_CYCLES).clamp(2, LONGEST);
    let width = windows[0].width();
    let mut columns: Vec<Predictor> = (0..width).map(|column| Predictor::new(windows, column, longest)).collect();
    let least_gain = (GAIN_PER_COLUMN * width as f64 + GAIN_PER_LOG_CHOICE * (longest as f64).ln()) / rows as f64;

    let mut lags = Vec::new();
    let mut next = Some(1);
    while let Some(first) = next {
        for lag in [first, first + 1] {
            if !lags.contains(&lag) {
                lags.push(lag);
                columns.iter_mut().for_each(|column| column.add(lag));
            }
        }
        if lags.len() + 2 > MOST_LAGS {
            break;
        }
        next = None;
        let mut best = least_gain;
        for first in 2..longest {
            let gain: f64 = columns.iter().map(|column| column.gain_of_pair(first)).sum();
            if gain > best {
                (best, next) = (gain, Some(first));
            }
        }
    }
    lags.sort_unstable();
    lags
}

/// One column's regression on the lags so far, as a partial Cholesky factor of its autocovariances.
struct Predictor {
    autocovariances: Vec<f64>,
    /// For each chosen lag, the covariance of its standardised new part with the value at every lag.
    factors: Vec<Vec<f64>>,
}

impl Predictor {
    fn new(windows: &[Window], column: usize, longest: usize) -> Self {
        let mut autocovariances = vec![0.0; longest + 1];
        for window in windows {
            let values: Vec<f64> = window.column(column).iter().map(|&value| f64::from(value)).collect();
            for (lag, sum) in autocovariances.iter_mut().enumerate().take(values.len()) {
                *sum += dot(&values[lag..], &values[..values.len() - lag]);
            }
        }
        autocovariances[0] = (autocovariances[0] * (1.0 + LEAST_ERROR)).max(LEAST_ERROR);
        Self { autocovariances, factors: Vec::new() }
    }

    /// The covariance of the values at two lags, given those at the chosen ones.
    fn covariance(&self, one: usize, other: usize) -> f64 {
        let explained: f64 = self.factors.iter().map(|factor| factor[one] * factor[other]).sum();
        self.autocovariances[one.abs_diff(other)] - explained
    }

    fn floored(&self, variance: f64) -> f64 {
        variance.max(LEAST_ERROR * self.autocovariances[0])
    }

    fn add(&mut self, lag: usize) {
        let deviation = self.floored(self.covariance(lag, lag)).sqrt();
        let factor = (0..self.autocovariances.len()).map(|other| self.covariance(lag, other) / deviation).collect();
        self.factors.push(factor);
    }

    /// How far the logarithm of the squared error would fall with lags `first` and `first + 1`.
    fn gain_of_pair(&self, first: usize) -> f64 {
        let second = first + 1;
        let first_variance = self.floored(self.covariance(first, first));
        let first_link = self.covariance(0, first);
        let slope = self.covariance(first, second) / first_variance;
        let second_variance = self.floored(self.covariance(second, second) - slope * slope * first_variance);
        let second_link = self.covariance(0, second) - slope * first_link;

        let error = self.floored(self.covariance(0, 0));
        let explained = first_link.powi(2) / first_variance + second_link.powi(2) / second_variance;
        (error / self.floored(error - explained)).ln()
    }
}
