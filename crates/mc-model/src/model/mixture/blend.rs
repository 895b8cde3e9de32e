//! Weighing the members' forecasts.

use super::frame::Forecast;
use mc_linalg::Block;

/// A tilt changes no deviation by more than this factor, since held-out cells say little of the extremes.
const MOST_TILT: f64 = 2.0;

/// How much each member counts in each field of a row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Blend {
    /// A row for each field, which sums to 1 over the members.
    pub(crate) weights: Block,
    /// One for each column of numbers.
    pub(crate) calibration: Vec<Calibration>,
}

/// What held-out cells showed that a column's deviations must be multiplied by: `factor` where they are `usual`, and
/// elsewhere also their ratio to that, to the power `tilt`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Calibration {
    pub(crate) factor: f64,
    pub(crate) usual: f64,
    pub(crate) tilt: f64,
}

impl Calibration {
    pub(crate) const NONE: Self = Self { factor: 1.0, usual: 1.0, tilt: 0.0 };

    /// A deviation on the frame's scale, calibrated.
    pub(crate) fn apply(self, deviation: f64) -> f64 {
        let tilted = (deviation / self.usual).powf(self.tilt).max(MOST_TILT.recip()).min(MOST_TILT);
        self.factor * tilted * deviation
    }
}

impl Blend {
    /// Whether a member has a weight in any field.
    pub(crate) fn uses(&self, member: usize) -> bool {
        (0..self.weights.rows()).any(|field| self.weights.row(field)[member] > 0.0)
    }

    /// The same blend, of these members alone. The others must have no weight.
    pub(crate) fn of_members(&self, members: &[usize]) -> Self {
        let weights =
            Block::from_fn(self.weights.rows(), members.len(), |field, at| self.weights.row(field)[members[at]]);
        Self { weights, calibration: self.calibration.clone() }
    }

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
