//! What a run reports, while it goes and when it ends.

use mc_linalg::LowRank;
use serde::{Deserialize, Serialize};

/// The result of a run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The last estimate.
    pub matrix: LowRank,
    /// Why the run ended.
    pub status: Status,
    /// The number of steps taken.
    pub iterations: usize,
    /// A record of each step.
    pub history: Vec<Record>,
}

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The solver's stopping rule was met.
    Converged,
    /// The cap on steps came first.
    IterationLimit,
    /// The cap on time came first.
    TimeLimit,
    /// The solver could make no more progress, though its stopping rule was not met.
    Stalled,
    /// The callback asked to stop.
    Stopped,
    /// The iterates grew without bound. The estimate is the last finite one.
    Diverged,
}

impl Status {
    /// Whether the solver's stopping rule was met.
    pub fn converged(self) -> bool {
        self == Self::Converged
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(match self {
            Self::Converged => "converged",
            Self::IterationLimit => "reached the iteration limit",
            Self::TimeLimit => "reached the time limit",
            Self::Stalled => "stalled",
            Self::Stopped => "was stopped",
            Self::Diverged => "diverged",
        })
    }
}

/// The state after one step.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The step's number, from 1.
    pub iteration: usize,
    /// Seconds since the run began.
    pub seconds: f64,
    /// What the solver minimises, at this step's weight.
    pub objective: f64,
    /// The root of the loss over that of the zero matrix. For squared error, `|residual| / |data|`.
    pub relative_residual: f64,
    /// The estimate's rank.
    pub rank: usize,
    /// The number of directions that the step looked at.
    pub width: usize,
    /// The penalty's weight, which continuation varies.
    pub weight: Option<f64>,
    /// The step was taken from `X + momentum * (X - previous X)`.
    pub momentum: f64,
}

impl Record {
    /// The record of a step that moved a table's fills by this share of their columns' spread.
    #[doc(hidden)]
    pub fn of_move(iteration: usize, seconds: f64, moved: f64, width: usize) -> Self {
        let objective = moved * moved;
        Self {
            iteration,
            seconds,
            objective,
            relative_residual: moved,
            rank: width,
            width,
            weight: None,
            momentum: 0.0,
        }
    }
}

/// What a callback sees after each step.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The step's figures.
    pub record: Record,
    /// The current estimate.
    pub matrix: &'a LowRank,
}
