//! A bias for each row and column, shrunk by as much as the data asks.

use super::columns::centre;
use super::stats::ColumnStats;
use crate::transform::Transform;
use mc_linalg::Observed;
use mc_linalg::internal::vector;

/// The solver fits whatever these sweeps leave, so they need not converge.
const SWEEPS: usize = 10;
/// The values have a variance of 1. The first guess gives half of it to the noise, and a quarter to each side's biases.
const FIRST_NOISE_VARIANCE: f64 = 0.5;
const FIRST_BIAS_VARIANCE: f64 = 0.25;
/// The ridge is the ratio of the two variances, so neither may reach zero.
const LEAST_NOISE_VARIANCE: f64 = 1e-12;
const LEAST_BIAS_VARIANCE: f64 = 1e-9;

/// Fits `value = mean + row bias + column bias + noise`, with Gaussian biases and noise. Their three variances are
/// learned along the way, so there is no ridge to choose.
pub(super) fn remove_biases(observed: &Observed, stats: &[ColumnStats]) -> Transform {
    let (rows, columns) = observed.shape();
    let centred = centre(observed, stats);
    let mean = centred.mean;
    let Some(&scale) = centred.column_scales.first().filter(|&&scale| scale > 0.0) else {
        return centred;
    };

    let mut by_row = Side::new((0..rows).map(|row| observed.row_range(row).len()));
    let mut by_column = Side::new((0..columns).map(|column| observed.column_len(column)));
    let mut noise = FIRST_NOISE_VARIANCE;
    for _ in 0..SWEEPS {
        let mut column_sums = vec![0.0; columns];
        let mut squares = 0.0;
        for row in 0..rows {
            let entries = observed.row(row).map(|(column, value)| (column, (value - mean) / scale));
            let row_sum = entries.clone().map(|(column, value)| value - by_column.biases[column]).sum();
            by_row.set(row, row_sum, noise);
            for (column, value) in entries {
                column_sums[column] += value - by_row.biases[row];
                squares += (value - by_row.biases[row] - by_column.biases[column]).powi(2);
            }
        }
        for (column, &sum) in column_sums.iter().enumerate() {
            by_column.set(column, sum, noise);
        }
        squares += by_row.learn(noise);
        squares += by_column.learn(noise);
        noise = (squares / observed.len() as f64).max(LEAST_NOISE_VARIANCE);
    }

    Transform {
        mean,
        row_offsets: by_row.biases,
        column_offsets: by_column.biases.iter().map(|bias| mean + bias * scale).collect(),
        column_scales: vec![scale; columns],
    }
}

/// The biases of all rows, or of all columns.
struct Side {
    counts: Vec<f64>,
    biases: Vec<f64>,
    variance: f64,
}

impl Side {
    fn new(counts: impl Iterator<Item = usize>) -> Self {
        let counts: Vec<f64> = counts.map(|count| count as f64).collect();
        Self { biases: vec![0.0; counts.len()], counts, variance: FIRST_BIAS_VARIANCE }
    }

    fn set(&mut self, index: usize, sum: f64, noise: f64) {
        self.biases[index] = sum / (self.counts[index] + noise / self.variance);
    }

    /// Updates the variance by MacKay's rule. Returns the squared error that the biases' uncertainty adds.
    fn learn(&mut self, noise: f64) -> f64 {
        let determined: f64 = self.counts.iter().map(|count| count / (count + noise / self.variance)).sum();
        self.variance = (vector::dot(&self.biases, &self.biases) / determined).max(LEAST_BIAS_VARIANCE);
        noise * determined
    }
}
