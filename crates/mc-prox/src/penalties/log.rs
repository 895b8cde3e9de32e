use super::{positive, positive_theta};
use crate::Penalty;
use mc_linalg::Result;
use serde::{Deserialize, Serialize};

/// `weight * ln(1 + |x| / theta)`: the log-sum penalty, LSP (Candès, Wakin and Boyd, 2008).
///
/// Its prox is continuous while `weight * step <= theta^2`, and jumps beyond that.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct LogSum {
    #[serde(deserialize_with = "positive")]
    theta: f64,
}

impl LogSum {
    /// The penalty that bends at about `theta`, which is positive.
    pub fn new(theta: f64) -> Result<Self> {
        Ok(Self { theta: positive_theta(theta)? })
    }
}

impl Penalty for LogSum {
    fn value(&self, x: f64, weight: f64) -> f64 {
        weight * (x.abs() / self.theta).ln_1p()
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        Curve { slope: step * (weight / self.theta), bend: self.theta }.prox(target)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        Curve { slope: step * (weight / self.theta), bend: self.theta }.threshold()
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        weight / (self.theta + magnitude)
    }
}

/// `weight * ln(1 + a |x|) / a`: the logarithm of Lazzaro (2016), which nears `weight * |x|` as `a` nears 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Logarithm {
    #[serde(deserialize_with = "positive")]
    a: f64,
}

impl Logarithm {
    /// The penalty with concavity `a`, which is positive.
    pub fn new(a: f64) -> Result<Self> {
        Ok(Self { a: positive_theta(a)? })
    }

    /// The largest `a` at which the prox is a convex problem, so that it is unique and continuous.
    pub fn convexity_bound(weight: f64, step: f64) -> f64 {
        1.0 / (weight * step)
    }
}

impl Penalty for Logarithm {
    fn value(&self, x: f64, weight: f64) -> f64 {
        weight * ((self.a * x.abs()).ln_1p() / self.a)
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        Curve { slope: step * weight, bend: self.a.recip() }.prox(target)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        Curve { slope: step * weight, bend: self.a.recip() }.threshold()
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        weight / (1.0 + self.a * magnitude)
    }
}

/// `slope * bend * ln(1 + |x| / bend)`. Both numbers are in the units of `x`, so nothing here forms a square.
#[derive(Clone, Copy)]
struct Curve {
    slope: f64,
    bend: f64,
}

impl Curve {
    /// The target at which the point `x` is exactly as good as zero.
    fn break_even(&self, x: f64) -> f64 {
        x / 2.0 + self.slope * (self.bend / x) * (x / self.bend).ln_1p()
    }

    fn prox(&self, target: f64) -> f64 {
        let (Self { slope, bend }, size) = (*self, target.abs());
        let reach = 2.0 * bend * (slope / bend).sqrt();
        if size <= slope && (slope <= bend || size + bend <= reach) {
            return 0.0;
        }
        // The larger root of a quadratic, in whichever form does not cancel.
        let root = (size + bend - reach).max(0.0).sqrt() * (size + bend + reach).sqrt();
        let x = match size < bend {
            true => 2.0 * (size - slope) * (bend / (root + bend - size)),
            false => (size - bend + root) / 2.0,
        };
        if size <= slope && (x <= 0.0 || size <= self.break_even(x)) { 0.0 } else { x.copysign(target) }
    }

    /// The least break-even target. That is convex in `x`, and least where `x` is also a stationary point.
    fn threshold(&self) -> f64 {
        if self.slope <= self.bend || self.slope.is_infinite() {
            return self.slope;
        }
        let ratio = self.slope / self.bend;
        let (mut low, mut high) = (0.0, self.bend * (2.0 * ratio * ratio.ln_1p()).sqrt());
        for _ in 0..60 {
            let x = f64::midpoint(low, high);
            match x + self.slope * (self.bend / (self.bend + x)) < self.break_even(x) {
                true => low = x,
                false => high = x,
            }
        }
        self.break_even(high)
    }
}
