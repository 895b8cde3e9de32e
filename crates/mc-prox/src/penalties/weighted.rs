use super::checked;
use crate::SpectralPenalty;
use mc_linalg::Result;
use mc_linalg::internal::check;
use serde::{Deserialize, Deserializer, Serialize};

/// The weighted nuclear norm: `weight` times the sum of each singular value times a factor of its own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WeightedNuclear {
    #[serde(deserialize_with = "rising")]
    factors: Vec<f64>,
}

impl WeightedNuclear {
    /// The penalty with these factors, the largest value's first. The last one serves all later values.
    ///
    /// They must not fall: only then is thresholding each value on its own the proximal operator.
    pub fn new(factors: Vec<f64>) -> Result<Self> {
        check::that("the number of factors", factors.len(), !factors.is_empty(), "1 or more")?;
        factors.iter().try_fold(0.0, |previous, &factor| check::at_least("a factor", factor, previous))?;
        Ok(Self { factors })
    }
}

fn rising<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
    checked(deserializer, |factors| Ok(WeightedNuclear::new(factors)?.factors))
}

impl SpectralPenalty for WeightedNuclear {
    fn total(&self, spectrum: &[f64], weight: f64) -> f64 {
        spectrum.iter().enumerate().map(|(position, &value)| value * self.slope(position, value, weight)).sum()
    }

    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64) {
        for (position, value) in spectrum.iter_mut().enumerate() {
            *value = (*value - self.cutoff(position, weight, step)).max(0.0);
        }
    }

    fn cutoff(&self, position: usize, weight: f64, step: f64) -> f64 {
        step * self.slope(position, 0.0, weight)
    }

    fn slope(&self, position: usize, _value: f64, weight: f64) -> f64 {
        weight * self.factors[position.min(self.factors.len() - 1)]
    }
}
