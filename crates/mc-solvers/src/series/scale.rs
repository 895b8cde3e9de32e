//! A column's centre and spread, found without overflow.

use mc_linalg::Block;
use mc_linalg::internal::vector::power_of_two;

/// A standardised value is cut off here, so that single precision can square it. Only a table unlike the one that gave
/// the scale comes near.
const MOST_DEVIATIONS: f64 = 1e4;
/// A spread under this share of a column's largest magnitude is rounding.
const LEAST_SPREAD: f64 = 1e-12;

/// What standardises one column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    /// The number of known cells.
    pub known: usize,
    /// A power of two near the largest magnitude. The mean and the deviation are multiples of it.
    unit: f64,
    mean: f64,
    deviation: f64,
}

impl Scale {
    /// The scale of each column. An empty one is taken to be standard already.
    pub(super) fn of_columns(table: &Block) -> Vec<Self> {
        let mut scales = vec![Self { known: 0, unit: 0.0, mean: 0.0, deviation: 0.0 }; table.width()];
        for_known(table, &mut scales, |scale, value| {
            scale.known += 1;
            scale.unit = scale.unit.max(value.abs());
        });
        for scale in &mut scales {
            scale.unit = power_of_two(scale.unit);
        }
        for_known(table, &mut scales, |scale, value| scale.mean += value / scale.unit);
        for scale in &mut scales {
            scale.mean /= scale.known.max(1) as f64;
        }
        for_known(table, &mut scales, |scale, value| scale.deviation += (value / scale.unit - scale.mean).powi(2));
        for scale in &mut scales {
            scale.deviation = match scale.known {
                0 | 1 => 1.0,
                known => (scale.deviation / known as f64).sqrt().max(LEAST_SPREAD),
            };
        }
        scales
    }

    /// Takes over the mean of the same column in another table, if that knows more of it.
    pub(super) fn recentre(&mut self, other: &Self) {
        let mean = other.mean * other.unit / self.unit;
        if other.known > self.known && mean.is_finite() {
            (self.mean, self.known) = (mean, other.known);
        }
    }

    /// Whether the column has two different values.
    pub(super) fn varies(&self) -> bool {
        self.known > 1 && self.deviation > LEAST_SPREAD
    }

    /// A cell in deviations from the mean, or NaN for a gap.
    pub(super) fn standardise(&self, value: f64) -> f64 {
        if !value.is_finite() {
            return f64::NAN;
        }
        ((value / self.unit - self.mean) / self.deviation).clamp(-MOST_DEVIATIONS, MOST_DEVIATIONS)
    }

    /// A standardised value in the column's own units. It is finite.
    pub(super) fn restore(&self, value: f64) -> f64 {
        ((self.mean + self.deviation * value) * self.unit).clamp(f64::MIN, f64::MAX)
    }

    /// A standardised variance in the column's own units. It is finite and positive.
    pub(super) fn restore_variance(&self, variance: f64) -> f64 {
        let deviation = variance.sqrt() * self.deviation * self.unit;
        deviation.powi(2).clamp(f64::MIN_POSITIVE, f64::MAX)
    }
}

fn for_known(table: &Block, scales: &mut [Scale], visit: impl Fn(&mut Scale, f64)) {
    for row in 0..table.rows() {
        for (scale, &value) in scales.iter_mut().zip(table.row(row)) {
            if value.is_finite() {
                visit(scale, value);
            }
        }
    }
}
