//! The kinds of fit, and the questions that each must answer.
//!
//! This file only passes each question on. A new kind is a variant of each of the three enums, and its name in
//! [`Kind::from_stored`]; the compiler then asks for the rest.

use super::bounds::Bounds;
use super::factors::deviations::FactorDeviations;
use super::factors::fitted::Factors;
use super::factors::new_row::FactorRow;
use super::seen::Seen;
use crate::stored::{NamedArrays, Stored};
use mc_linalg::internal::check;
use mc_linalg::{Observed, Result};

/// The numbers that predictions come from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Factors(Factors),
}

/// What a kind keeps while it is asked for deviations.
#[derive(Debug)]
pub(crate) enum KindDeviations<'a> {
    Factors(FactorDeviations<'a>),
}

/// What a kind makes of a new row.
#[derive(Debug, Clone)]
pub(crate) enum KindRow<'a> {
    Factors(FactorRow<'a>),
}

impl Kind {
    pub(crate) fn shape(&self) -> (usize, usize) {
        match self {
            Self::Factors(factors) => factors.predictor.shape(),
        }
    }

    /// The prediction before it is clipped. A row or column past the end is one that was never seen.
    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Factors(factors) => factors.predictor.score(row, column),
        }
    }

    /// The clipped predictions at `entries`, which have this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed, bounds: &Bounds) -> Vec<f64> {
        match self {
            Self::Factors(factors) => factors.predictor.errors(entries, bounds),
        }
    }

    /// Prepares to give deviations. `seen` has the cells that were fitted.
    pub(crate) fn deviations<'a>(&'a self, seen: &'a Seen) -> KindDeviations<'a> {
        match self {
            Self::Factors(factors) => KindDeviations::Factors(FactorDeviations::new(factors, seen)),
        }
    }

    /// Places a new row by its `(column, value)` pairs. The values are finite, and their columns had entries.
    pub(crate) fn new_row(&self, values: &[(usize, f64)]) -> Result<KindRow<'_>> {
        match self {
            Self::Factors(factors) => FactorRow::new(factors, values).map(KindRow::Factors),
        }
    }

    /// The kind's name in a model file, and its arrays.
    pub(crate) fn to_stored(&self) -> (&'static str, NamedArrays<'_>) {
        match self {
            Self::Factors(factors) => (Factors::NAME, factors.to_arrays()),
        }
    }

    /// Takes the arrays of the kind that `stored` names, and checks them.
    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<Self> {
        match check::one_of("the model's kind", &stored.kind, &[Factors::NAME])? {
            Factors::NAME => Factors::from_stored(stored).map(Self::Factors),
            name => unreachable!("the kind {name} is listed, but has no reader"),
        }
    }
}

impl KindDeviations<'_> {
    /// The standard deviation of the error in one cell.
    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        match self {
            Self::Factors(deviations) => deviations.get(row, column),
        }
    }
}

impl KindRow<'_> {
    /// The prediction before it is clipped.
    pub(crate) fn score(&self, column: usize) -> f64 {
        match self {
            Self::Factors(row) => row.score(column),
        }
    }

    /// The standard deviation of that prediction's error. `deviations` must be the same model's.
    pub(crate) fn deviation(&self, deviations: &KindDeviations<'_>, column: usize) -> Result<f64> {
        match (self, deviations) {
            (Self::Factors(row), KindDeviations::Factors(deviations)) => row.deviation(deviations, column),
        }
    }
}
