use super::beyond;
use crate::Penalty;
use serde::{Deserialize, Serialize};

/// `weight` for any `x` but zero: the rank on singular values, and the count on entries. Its prox is the hard
/// threshold, which keeps what is above `sqrt(2 weight step)` unchanged.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Hard;

impl Penalty for Hard {
    fn value(&self, x: f64, weight: f64) -> f64 {
        if x == 0.0 { 0.0 } else { weight }
    }

    #[inline]
    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        beyond(self.threshold(weight, step), target, |size| size)
    }

    #[inline]
    fn threshold(&self, weight: f64, step: f64) -> f64 {
        (2.0 * weight * step).sqrt()
    }

    fn supergradient(&self, magnitude: f64, weight: f64) -> f64 {
        if magnitude == 0.0 && weight > 0.0 { f64::INFINITY } else { 0.0 }
    }
}
