use crate::{Nuclear, SpectralPenalty};
use serde::{Deserialize, Serialize};

/// The truncated nuclear norm, TNN (Hu et al., 2013): `weight` times the sum of all but the largest singular values.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TruncatedNuclear {
    free: usize,
}

impl TruncatedNuclear {
    /// The penalty that spares the `free` largest values.
    pub fn new(free: usize) -> Self {
        Self { free }
    }
}

impl SpectralPenalty for TruncatedNuclear {
    fn total(&self, spectrum: &[f64], weight: f64) -> f64 {
        Nuclear.total(spectrum.get(self.free..).unwrap_or_default(), weight)
    }

    fn shrink(&self, spectrum: &mut [f64], weight: f64, step: f64) {
        Nuclear.shrink(spectrum.get_mut(self.free..).unwrap_or_default(), weight, step);
    }

    fn cutoff(&self, position: usize, weight: f64, step: f64) -> f64 {
        step * self.slope(position, 0.0, weight)
    }

    fn slope(&self, position: usize, _value: f64, weight: f64) -> f64 {
        if position < self.free { 0.0 } else { weight }
    }
}
