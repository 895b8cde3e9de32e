//! Lowering a weight gradually, so that the strong directions are found first and the rank stays low.

/// A weight whose distance from its target shrinks by a fixed factor at each step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Continuation {
    target: f64,
    excess: f64,
    decay: f64,
    /// An excess this small is dropped, so that the target is reached and not only neared.
    negligible: f64,
}

impl Continuation {
    pub(crate) fn new(first: f64, target: f64, decay: f64) -> Self {
        Self { target, excess: (first - target).max(0.0), decay, negligible: (0.01 * target).max(1e-12 * first) }
    }

    pub(crate) fn advance(&mut self) -> f64 {
        self.excess *= self.decay;
        if self.excess <= self.negligible {
            self.excess = 0.0;
        }
        self.weight()
    }

    pub(crate) fn weight(&self) -> f64 {
        self.target + self.excess
    }

    pub(crate) fn arrived(&self) -> bool {
        self.excess == 0.0
    }
}
