use super::{beyond, checked};
use crate::Penalty;
use mc_linalg::Result;
use mc_linalg::internal::check;
use serde::{Deserialize, Deserializer, Serialize};

/// `weight * |x|^q` for `0 < q <= 1`: the Schatten-q penalty on singular values.
///
/// With `mu = weight * step`, the prox jumps from zero to `beta = (2 mu (1 - q))^(1 / (2 - q))`, and from there is
/// the larger root of `x + mu q x^(q - 1) = |target|` (Table I of Wen et al.).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Lq {
    #[serde(deserialize_with = "power")]
    q: f64,
}

impl Lq {
    /// The penalty with power `q`.
    pub fn new(q: f64) -> Result<Self> {
        Ok(Self { q: check::that("theta (the power q)", q, q > 0.0 && q <= 1.0, "above 0 and at most 1")? })
    }
}

fn power<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    checked(deserializer, |q| Ok(Lq::new(q)?.q))
}

impl Penalty for Lq {
    fn value(&self, x: f64, weight: f64) -> f64 {
        weight * x.abs().powf(self.q)
    }

    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        beyond(self.threshold(weight, step), target, |size| {
            // The equation is convex in x, so Newton's method falls to the root from above without passing it.
            let mut x = size;
            for _ in 0..100 {
                let pull = step * self.supergradient(x, weight);
                let next = x - (x + pull - size) / (1.0 - (1.0 - self.q) * pull / x);
                if next >= x || next <= 0.0 {
                    break;
                }
                x = next;
            }
            x
        })
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        let q = self.q;
        if q == 1.0 {
            return weight * step;
        }
        let jump = (2.0 * weight * step * (1.0 - q)).powf(1.0 / (2.0 - q));
        jump * (2.0 - q) / (2.0 - 2.0 * q)
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        if weight == 0.0 { 0.0 } else { weight * self.q * magnitude.powf(self.q - 1.0) }
    }
}
