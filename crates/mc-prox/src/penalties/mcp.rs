use super::{beyond, positive, positive_theta};
use crate::Penalty;
use mc_linalg::Result;
use serde::{Deserialize, Serialize};

/// The minimax concave penalty (Zhang, 2010): `weight |x| - x^2 / (2 theta)` up to `|x| = theta weight`, and level
/// from there.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Mcp {
    #[serde(deserialize_with = "positive")]
    theta: f64,
}

impl Mcp {
    /// The penalty that levels off at `theta` times the weight. `theta` is positive.
    pub fn new(theta: f64) -> Result<Self> {
        Ok(Self { theta: positive_theta(theta)? })
    }

    fn at(&self, weight: f64) -> Firm {
        Firm { theta: self.theta * weight }
    }
}

impl Penalty for Mcp {
    fn value(&self, x: f64, weight: f64) -> f64 {
        self.at(weight).value(x, weight)
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        self.at(weight).prox(target, weight, step)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        self.at(weight).threshold(weight, step)
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        self.at(weight).supergradient(magnitude, weight)
    }
}

/// [`Mcp`] with a knee that does not move with the weight: `weight (|x| - x^2 / (2 theta))` up to `|x| = theta`.
///
/// Its prox is the firm threshold: zero up to `weight * step`, the identity from `theta`, and a straight line
/// between. When those two cross, it is a hard threshold at their geometric mean.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Firm {
    #[serde(deserialize_with = "positive")]
    theta: f64,
}

impl Firm {
    /// The penalty that levels off at `theta`, which is positive.
    pub fn new(theta: f64) -> Result<Self> {
        Ok(Self { theta: positive_theta(theta)? })
    }
}

impl Penalty for Firm {
    fn value(&self, x: f64, weight: f64) -> f64 {
        let size = x.abs();
        weight * if size < self.theta { size * (1.0 - size / self.theta / 2.0) } else { self.theta / 2.0 }
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        let shift = weight * step;
        let shrink = |size: f64| if size < self.theta { (size - shift) / (1.0 - shift / self.theta) } else { size };
        beyond(self.threshold(weight, step), target, shrink)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        let shift = weight * step;
        if shift <= self.theta { shift } else { (shift.sqrt() * self.theta.sqrt()).max(self.theta) }
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        if magnitude < self.theta { weight * (1.0 - magnitude / self.theta) } else { 0.0 }
    }
}
