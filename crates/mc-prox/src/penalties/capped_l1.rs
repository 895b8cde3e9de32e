use super::{beyond, positive, positive_theta};
use crate::Penalty;
use mc_linalg::Result;
use serde::{Deserialize, Serialize};

/// `weight * min(|x|, theta)`: the capped l1 penalty (Zhang, 2010). Small values are soft-thresholded, and large
/// ones left alone.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CappedL1 {
    #[serde(deserialize_with = "positive")]
    theta: f64,
}

impl CappedL1 {
    /// The penalty that stops growing at `theta`, which is positive.
    pub fn new(theta: f64) -> Result<Self> {
        Ok(Self { theta: positive_theta(theta)? })
    }
}

impl Penalty for CappedL1 {
    fn value(&self, x: f64, weight: f64) -> f64 {
        weight * x.abs().min(self.theta)
    }

    #[inline]
    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        let shift = weight * step;
        let unshrunk = |size: f64| shift > 2.0 * self.theta || size > self.theta + shift / 2.0;
        beyond(self.threshold(weight, step), target, |size| if unshrunk(size) { size } else { size - shift })
    }

    #[inline]
    fn threshold(&self, weight: f64, step: f64) -> f64 {
        let shift = weight * step;
        if shift <= 2.0 * self.theta { shift } else { (2.0 * self.theta).sqrt() * shift.sqrt() }
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        if magnitude < self.theta { weight } else { 0.0 }
    }
}
