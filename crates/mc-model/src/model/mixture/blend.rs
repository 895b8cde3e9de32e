//! Weighing the members' forecasts.

use super::frame::Forecast;
use mc_linalg::Block;

/// How much each member counts in each field of a row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Blend {
    /// A row for each field, which sums to 1 over the members.
    pub(crate) weights: Block,
    /// What held-out cells showed that each column's deviations must be multiplied by.
    pub(crate) calibration: Vec<f64>,
}

impl Blend {
    /// The weighted mean of each member's `forecast`. Where they disagree, that adds to the variance.
    #[inline]
    pub(crate) fn mix(&self, field: usize, forecast: impl Fn(usize) -> Forecast) -> Forecast {
        let weighted = || self.weights.row(field).iter().enumerate().filter(|(_, weight)| **weight > 0.0);
        let mean: f64 = weighted().map(|(member, weight)| weight * forecast(member).mean).sum();
        let mut variance = 0.0;
        for (member, weight) in weighted() {
            let own = forecast(member);
            variance += weight * (own.variance + (own.mean - mean).powi(2));
        }
        Forecast { mean, variance }
    }
}
