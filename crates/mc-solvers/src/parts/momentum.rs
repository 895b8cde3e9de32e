//! How far to look past the current iterate.

/// Nesterov's sequence, as FISTA has it: 0, 0.28, 0.43 and on towards 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Momentum {
    pace: f64,
}

impl Momentum {
    pub(crate) const AT_REST: Self = Self { pace: 1.0 };

    pub(crate) fn advance(&mut self) -> f64 {
        let previous = self.pace;
        self.pace = f64::midpoint(1.0, (1.0 + 4.0 * previous * previous).sqrt());
        (previous - 1.0) / self.pace
    }
}
