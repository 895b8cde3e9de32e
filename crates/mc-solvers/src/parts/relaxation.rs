//! How far past its solution each half of an alternating sweep should move.

/// A sweep is never taken to be slower than this.
const SLOWEST: f64 = 0.9;

/// Successive over-relaxation, with Young's factor for the rate that plain sweeps would have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Relaxation {
    /// What a plain sweep is taken to multiply the error by.
    plain_rate: f64,
}

impl Relaxation {
    /// For evenly spread entries that have this much `freedom` each, and fill this share of their matrix.
    pub(crate) fn new(freedom: f64, density: f64) -> Self {
        let in_one_side = (freedom / 2.0).min(0.2);
        Self { plain_rate: 4.0 * in_one_side * (1.0 - in_one_side) * (1.0 - density) }
    }

    pub(crate) fn factor(self) -> f64 {
        2.0 / (1.0 + (1.0 - self.plain_rate).sqrt())
    }

    /// Sweeps that multiply the error by more than this factor should make them show how slow plain ones would be.
    pub(crate) fn observe(&mut self, rate: f64) {
        let factor = self.factor();
        if rate > factor - 1.0 {
            self.plain_rate = self.plain_rate.max((rate + factor - 1.0).powi(2) / (rate * factor.powi(2))).min(SLOWEST);
        }
    }
}
