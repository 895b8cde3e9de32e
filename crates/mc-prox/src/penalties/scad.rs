use super::{beyond, checked};
use crate::Penalty;
use mc_linalg::Result;
use mc_linalg::internal::check;
use serde::{Deserialize, Deserializer, Serialize};

/// The smoothly clipped absolute deviation (Fan and Li, 2001): `weight |x|` up to `|x| = weight`, level from
/// `theta weight`, and a parabola between.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Scad {
    #[serde(deserialize_with = "above_two")]
    theta: f64,
}

impl Scad {
    /// The penalty that levels off at `theta` times the weight. `theta` is above 2, and 3.7 is customary.
    pub fn new(theta: f64) -> Result<Self> {
        Ok(Self { theta: check::above("theta", theta, 2.0)? })
    }

    /// The penalty at weight 1.
    fn unit_value(&self, size: f64) -> f64 {
        let size = size.min(self.theta);
        size - (size - 1.0).max(0.0).powi(2) / (2.0 * (self.theta - 1.0))
    }

    /// The prox at weight 1, beyond the threshold: the best of each piece's own minimum.
    fn unit_prox(&self, size: f64, step: f64) -> f64 {
        let (theta, linear) = (self.theta, (size - step).clamp(0.0, 1.0));
        let curved = match step < theta - 1.0 {
            true => (((theta - 1.0) * size - step * theta) / (theta - 1.0 - step)).clamp(1.0, theta),
            false => theta,
        };
        let cost = |x: f64| (x - size).powi(2) / 2.0 + step * self.unit_value(x);
        [curved, size.max(theta)].into_iter().fold(linear, |best, x| if cost(x) < cost(best) { x } else { best })
    }
}

fn above_two<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    checked(deserializer, |theta| Ok(Scad::new(theta)?.theta))
}

impl Penalty for Scad {
    fn value(&self, x: f64, weight: f64) -> f64 {
        if weight == 0.0 { 0.0 } else { weight * (weight * self.unit_value(x.abs() / weight)) }
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        beyond(self.threshold(weight, step), target, |size| match size >= (self.theta + step) * weight {
            true => size,
            false => weight * self.unit_prox(size / weight, step),
        })
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        weight * step.min((step * (self.theta + 1.0)).sqrt())
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        ((self.theta * weight - magnitude) / (self.theta - 1.0)).max(0.0).min(weight)
    }
}
