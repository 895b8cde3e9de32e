//! The kinds of fit, and the questions that each must answer.
//!
//! This file only passes each question on. A new kind is a variant of each of the three enums, and its name in
//! [`Kind::from_stored`]; the compiler then asks for the rest.

use super::bounds::Bounds;
use super::factors::deviations::FactorDeviations;
use super::factors::fitted::Factors;
use super::factors::new_row::FactorRow;
use super::factors::predictor::Predictor;
use super::mixture::fitted::{Blended, BlendedDeviations, BlendedRow};
use super::seen::Seen;
use crate::stored::{OwnedArrays, Stored, prefixed};
use mc_linalg::internal::check;
use mc_linalg::{Error, Observed, Result};

/// The numbers that predictions come from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Factors(Box<Factors>),
    Mixture(Box<Blended>),
}

/// What a kind keeps while it is asked for deviations.
#[derive(Debug)]
pub(crate) enum KindDeviations<'a> {
    Factors(FactorDeviations<'a>),
    Mixture(BlendedDeviations<'a>),
}

/// What a kind makes of a new row.
#[derive(Debug, Clone)]
pub(crate) enum KindRow<'a> {
    Factors(FactorRow<'a>),
    Mixture(BlendedRow<'a>),
}

impl Kind {
    /// The formula for the fitted matrix, which every kind has.
    fn predictor(&self) -> &Predictor {
        match self {
            Self::Factors(factors) => &factors.predictor,
            Self::Mixture(blended) => &blended.table.predictor,
        }
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        self.predictor().shape()
    }

    /// The prediction before it is clipped. A row or column past the end is one that was never seen.
    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        self.predictor().score(row, column)
    }

    /// The clipped predictions at `entries`, which have this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed, bounds: &Bounds) -> Vec<f64> {
        self.predictor().errors(entries, bounds)
    }

    /// A fitted row's level of a category, and the chance that it is wrong.
    pub(crate) fn level(&self, row: usize, category: usize) -> Option<(u32, f64)> {
        match self {
            Self::Factors(_) => None,
            Self::Mixture(blended) => blended.level(row, category),
        }
    }

    /// Prepares to give deviations. `seen` has the cells that were fitted.
    pub(crate) fn deviations<'a>(&'a self, seen: &'a Seen) -> KindDeviations<'a> {
        match self {
            Self::Factors(factors) => KindDeviations::Factors(FactorDeviations::new(factors, seen)),
            Self::Mixture(blended) => KindDeviations::Mixture(BlendedDeviations::new(blended, seen)),
        }
    }

    /// Places a new row by its `(column, value)` and `(category, level)` pairs. The values are finite, and their
    /// columns had entries.
    pub(crate) fn new_row(&self, values: &[(usize, f64)], levels: &[(usize, usize)]) -> Result<KindRow<'_>> {
        match self {
            Self::Factors(factors) => FactorRow::new(factors, values).map(KindRow::Factors),
            Self::Mixture(blended) => blended.new_row(values, levels).map(KindRow::Mixture),
        }
    }

    /// The kind's name in a model file, and its arrays.
    pub(crate) fn to_stored(&self) -> (&'static str, OwnedArrays<'_>) {
        match self {
            Self::Factors(factors) => (Factors::NAME, prefixed("", factors.to_arrays())),
            Self::Mixture(blended) => (Blended::NAME, blended.to_arrays()),
        }
    }

    /// Takes the arrays of the kind that `stored` names, and checks them.
    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<Self> {
        match check::one_of("the model's kind", &stored.kind, &[Factors::NAME, Blended::NAME])? {
            Factors::NAME => Ok(Self::Factors(Box::new(Factors::from_stored(stored)?))),
            Blended::NAME => Ok(Self::Mixture(Box::new(Blended::from_stored(stored)?))),
            name => unreachable!("the kind {name} is listed, but has no reader"),
        }
    }
}

impl KindDeviations<'_> {
    /// The standard deviation of the error in one cell.
    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        match self {
            Self::Factors(deviations) => deviations.get(row, column),
            Self::Mixture(deviations) => deviations.get(row, column),
        }
    }
}

impl KindRow<'_> {
    /// The prediction before it is clipped.
    pub(crate) fn score(&self, column: usize) -> f64 {
        match self {
            Self::Factors(row) => row.score(column),
            Self::Mixture(row) => row.score(column),
        }
    }

    /// The standard deviation of that prediction's error. `deviations` must be the same model's.
    pub(crate) fn deviation(&self, deviations: &KindDeviations<'_>, column: usize) -> Result<f64> {
        match (self, deviations) {
            (Self::Factors(row), KindDeviations::Factors(deviations)) => row.deviation(deviations, column),
            (Self::Mixture(row), _) => Ok(row.deviation(column)),
            (Self::Factors(_), KindDeviations::Mixture(_)) => Err(Error::Setting {
                name: "the deviations",
                value: "another model's".into(),
                expected: "those of the row's own model".into(),
            }),
        }
    }

    /// The row's level of a category, and the chance that it is wrong.
    pub(crate) fn level(&self, category: usize) -> Option<(u32, f64)> {
        match self {
            Self::Factors(_) => None,
            Self::Mixture(row) => row.level(category),
        }
    }
}
