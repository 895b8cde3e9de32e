use super::beyond;
use crate::Penalty;
use serde::{Deserialize, Serialize};

/// `weight * |x|`: the nuclear norm on singular values, and the l1 norm on entries. Its prox is the soft threshold.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Nuclear;

impl Penalty for Nuclear {
    fn value(&self, x: f64, weight: f64) -> f64 {
        weight * x.abs()
    }

    #[inline]
    fn prox(&self, target: f64, weight: f64, step: f64) -> f64 {
        beyond(weight * step, target, |size| size - weight * step)
    }

    fn threshold(&self, weight: f64, step: f64) -> f64 {
        weight * step
    }

    fn supergradient(&self, _magnitude: f64, weight: f64) -> f64 {
        weight
    }
}
