//! Continuation in stages: a weight that is held until the iterates settle, and then cut.

/// A weight that falls by a fixed factor after each stage, down to a last one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stages {
    pub(crate) weight: f64,
    last: f64,
    factor: f64,
    /// The steps of this stage so far.
    pub(crate) steps: usize,
}

impl Stages {
    pub(crate) fn new(first: f64, last: f64, factor: f64) -> Self {
        Self { weight: first.max(last), last, factor, steps: 0 }
    }

    pub(crate) fn is_last(&self) -> bool {
        self.weight <= self.last
    }

    /// Counts a step, and ends the stage if it has `settled` or taken `most` steps. Returns whether the last stage
    /// has settled.
    pub(crate) fn advance(&mut self, settled: bool, most: usize) -> bool {
        self.steps += 1;
        if self.is_last() {
            return settled;
        }
        if settled || self.steps >= most {
            (self.weight, self.steps) = ((self.factor * self.weight).max(self.last), 0);
        }
        false
    }
}
