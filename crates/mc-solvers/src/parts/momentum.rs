//! How far to look past the current iterate.

#[derive(Debug, Clone, Copy)]
pub(crate) enum Momentum {
    None,
    /// FISTA's sequence: 0, 0.28, 0.43 and on towards 1.
    Nesterov {
        pace: f64,
    },
    /// `(j - 1) / (j + delay)` after step `j`.
    Ratio {
        steps: f64,
        delay: f64,
    },
}

impl Momentum {
    pub(crate) fn nesterov(wanted: bool) -> Self {
        if wanted { Self::Nesterov { pace: 1.0 } } else { Self::None }
    }

    pub(crate) fn ratio(delay: f64) -> Self {
        Self::Ratio { steps: 0.0, delay }
    }

    /// The momentum for the next step.
    pub(crate) fn advance(&mut self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Nesterov { pace } => {
                let previous = *pace;
                *pace = f64::midpoint(1.0, (1.0 + 4.0 * previous * previous).sqrt());
                (previous - 1.0) / *pace
            }
            Self::Ratio { steps, delay } => {
                *steps += 1.0;
                (*steps - 2.0).max(0.0) / (*steps - 1.0 + *delay)
            }
        }
    }

    pub(crate) fn restart(&mut self) {
        *self = match *self {
            Self::None => Self::None,
            Self::Nesterov { .. } => Self::nesterov(true),
            Self::Ratio { delay, .. } => Self::ratio(delay),
        };
    }
}
