//! What each of the default's candidates says of itself.

use super::contest::Contestant;
use crate::fit::training::Training;
use crate::model::fitted::Model;
use mc_linalg::{Observed, Result};

/// A sweep is affordable at up to this many operations for each entry, so that its time stays in proportion to the
/// data's size.
const OPERATIONS_PER_ENTRY: f64 = 3000.0;
/// A sweep of this many operations in all takes a small part of a second, and is affordable on any data.
const FEW_OPERATIONS: f64 = 1e8;

/// One method that the default may use.
pub(super) struct Candidate {
    /// Whether it suits this data and these settings.
    pub(super) applies: fn(&Training<'_>) -> bool,
    /// What it would cost on these entries.
    pub(super) cost: fn(&Observed) -> Cost,
    pub(super) method: Method,
}

/// The work of one sweep over the data.
pub(super) enum Cost {
    /// It is in proportion to the entries at any one rank, and no fit does with less.
    Linear,
    /// It takes about this many arithmetic operations.
    Operations(f64),
}

/// How a candidate comes to be chosen.
pub(super) enum Method {
    /// It is attempted at once. If it succeeds there is nothing to compare, and no later candidate is tried.
    Conclusive(fn(&mut Training<'_>) -> Result<Attempt>),
    /// It is tuned on held-out entries, and compared on them with the other contestants.
    Compared(Contestant),
}

/// How a conclusive method fared.
pub(super) enum Attempt {
    Solved(Box<Model>),
    Failed {
        /// The rank of a fit that left only a little noise, if there was one.
        rank_hint: Option<usize>,
    },
}

impl Candidate {
    pub(super) fn is_worth_trying(&self, training: &Training<'_>) -> bool {
        let budget = FEW_OPERATIONS.max(OPERATIONS_PER_ENTRY * training.observed.len() as f64);
        let is_affordable = match (self.cost)(training.observed) {
            Cost::Linear => true,
            Cost::Operations(operations) => operations <= budget,
        };
        is_affordable && (self.applies)(training)
    }
}
