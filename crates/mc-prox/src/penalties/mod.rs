//! The penalties, a file each.

mod capped_l1;
mod hard;
mod log;
mod lq;
mod mcp;
mod nuclear;
mod scad;
mod truncated;
mod weighted;

pub use capped_l1::CappedL1;
pub use hard::Hard;
pub use log::{LogSum, Logarithm};
pub use lq::Lq;
pub use mcp::{Firm, Mcp};
pub use nuclear::Nuclear;
pub use scad::Scad;
pub use truncated::TruncatedNuclear;
pub use weighted::WeightedNuclear;

use serde::{Deserialize, Deserializer, de};

/// Zero up to `threshold`, and beyond it `shrink(|target|)` with the sign of `target`.
#[inline]
fn beyond(threshold: f64, target: f64, shrink: impl FnOnce(f64) -> f64) -> f64 {
    if target.abs() <= threshold { 0.0 } else { shrink(target.abs()).copysign(target) }
}

/// Reads a field through the check that its constructor makes.
fn checked<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
    check: impl FnOnce(T) -> mc_linalg::Result<T>,
) -> Result<T, D::Error> {
    check(T::deserialize(deserializer)?).map_err(de::Error::custom)
}

fn positive<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    checked(deserializer, positive_theta)
}

fn positive_theta(theta: f64) -> mc_linalg::Result<f64> {
    mc_linalg::internal::check::above("theta", theta, 0.0)
}
