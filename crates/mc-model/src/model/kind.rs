//! The kinds of fit, and the questions that each must answer.
//!
//! This file only passes each question on. A new kind is a variant of each of the three enums, and its name in
//! [`Kind::from_stored`]; the compiler then asks for the rest.

use super::bounds::Bounds;
use super::factors::deviations::FactorDeviations;
use super::factors::fitted::Factors;
use super::factors::new_row::FactorRow;
use super::mixture::fitted::{Blended, BlendedDeviations, BlendedRow};
use super::ranker::fitted::Ranked;
use super::ranker::liking::Liking;
use super::ranker::new_rows::RankedRows;
use super::seen::{self, Seen};
use crate::stored::{OwnedArrays, Stored, prefixed};
use mc_linalg::internal::check;
use mc_linalg::{Error, Observed, Random, Result};

/// The numbers that predictions come from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Factors(Box<Factors>),
    Mixture(Box<Blended>),
    Ranker(Box<Ranked>),
}

/// What a kind keeps while it is asked for deviations.
#[derive(Debug)]
pub(crate) enum KindDeviations<'a> {
    Factors(FactorDeviations<'a>),
    Mixture(BlendedDeviations<'a>),
    Ranker,
}

/// What a kind makes of a new row.
#[derive(Debug, Clone)]
pub(crate) enum KindRow<'a> {
    Factors(FactorRow<'a>),
    Mixture(BlendedRow<'a>),
    Ranker(RankedRows<'a>),
}

impl Kind {
    pub(crate) fn shape(&self) -> (usize, usize) {
        match self {
            Self::Factors(factors) => factors.predictor.shape(),
            Self::Mixture(blended) => blended.table.predictor.shape(),
            Self::Ranker(ranked) => ranked.ranking.shape(),
        }
    }

    /// The prediction before it is clipped. A row or column past the end is one that was never seen.
    pub(crate) fn score(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Factors(factors) => factors.predictor.score(row, column),
            Self::Mixture(blended) => blended.table.predictor.score(row, column),
            Self::Ranker(ranked) => ranked.score(row, column),
        }
    }

    /// The clipped predictions at `entries`, which have this shape, less their values.
    pub(crate) fn errors(&self, entries: &Observed, bounds: &Bounds) -> Vec<f64> {
        match self {
            Self::Factors(factors) => factors.predictor.errors(entries, bounds),
            Self::Mixture(blended) => blended.table.predictor.errors(entries, bounds),
            Self::Ranker(ranked) => entries.iter().map(|(row, at, value)| ranked.score(row, at) - value).collect(),
        }
    }

    /// The model of the ratings behind a ranker, if it has one.
    pub(crate) fn liking(&self) -> Option<&Liking> {
        match self {
            Self::Factors(_) | Self::Mixture(_) => None,
            Self::Ranker(ranked) => ranked.liking.as_ref(),
        }
    }

    /// A fitted row's level of a category, and the chance that it is wrong.
    pub(crate) fn level(&self, row: usize, category: usize) -> Option<(u32, f64)> {
        match self {
            Self::Factors(_) | Self::Ranker(_) => None,
            Self::Mixture(blended) => blended.level(row, category),
        }
    }

    /// Prepares to give deviations. `seen` has the cells that were fitted.
    pub(crate) fn deviations<'a>(&'a self, seen: &'a Seen) -> KindDeviations<'a> {
        match self {
            Self::Factors(factors) => KindDeviations::Factors(FactorDeviations::new(factors, seen)),
            Self::Mixture(blended) => KindDeviations::Mixture(BlendedDeviations::new(blended, seen)),
            Self::Ranker(_) => KindDeviations::Ranker,
        }
    }

    /// Places a new row by its `(column, value)` and `(category, level)` pairs. The values are finite, and their
    /// columns had entries.
    pub(crate) fn new_row(&self, values: &[(usize, f64)], levels: &[(usize, usize)]) -> Result<KindRow<'_>> {
        match self {
            Self::Factors(factors) => FactorRow::new(factors, values).map(KindRow::Factors),
            Self::Mixture(blended) => blended.new_row(values, levels).map(KindRow::Mixture),
            Self::Ranker(ranked) => {
                let entries = values.iter().map(|&(column, value)| (0, column, value));
                RankedRows::new(ranked, &Observed::from_triplets((1, self.shape().1), entries)?).map(KindRow::Ranker)
            }
        }
    }

    /// The kind's name in a model file, and its arrays but for those of the cells that were `seen`.
    pub(crate) fn to_stored(&self, seen: &Seen) -> (&'static str, OwnedArrays<'_>) {
        match self {
            Self::Factors(factors) => (Factors::NAME, prefixed("", factors.to_arrays())),
            Self::Mixture(blended) => (Blended::NAME, blended.to_arrays()),
            Self::Ranker(ranked) => (Ranked::NAME, ranked.to_arrays(seen)),
        }
    }

    /// Takes the arrays of the kind that `stored` names, and those of the cells that were seen, and checks them.
    pub(crate) fn from_stored(stored: &mut Stored<'_>) -> Result<(Self, Seen)> {
        let kind = match check::one_of("the model's kind", &stored.kind, &[Factors::NAME, Blended::NAME, Ranked::NAME])?
        {
            Factors::NAME => Self::Factors(Box::new(Factors::from_stored(stored)?)),
            Blended::NAME => Self::Mixture(Box::new(Blended::from_stored(stored)?)),
            Ranked::NAME => {
                let (ranked, seen) = Ranked::from_stored(stored)?;
                return Ok((Self::Ranker(Box::new(ranked)), seen));
            }
            name => unreachable!("the kind {name} is listed, but has no reader"),
        };
        let seen = seen::from_stored(stored, seen::SEEN, kind.shape())?;
        Ok((kind, seen))
    }
}

impl KindDeviations<'_> {
    /// The standard deviation of the error in one cell.
    pub(crate) fn get(&self, row: usize, column: usize) -> Result<f64> {
        match self {
            Self::Factors(deviations) => deviations.get(row, column),
            Self::Mixture(deviations) => deviations.get(row, column),
            Self::Ranker => Err(not_for_lists("deviations")),
        }
    }
}

impl KindRow<'_> {
    /// The prediction before it is clipped.
    pub(crate) fn score(&self, column: usize) -> f64 {
        match self {
            Self::Factors(row) => row.score(column),
            Self::Mixture(row) => row.score(column),
            Self::Ranker(rows) => rows.score(0, column),
        }
    }

    /// The standard deviation of that prediction's error. `deviations` must be the same model's.
    pub(crate) fn deviation(&self, deviations: &KindDeviations<'_>, column: usize) -> Result<f64> {
        match (self, deviations) {
            (Self::Factors(row), KindDeviations::Factors(deviations)) => row.deviation(deviations, column),
            (Self::Mixture(row), _) => Ok(row.deviation(column)),
            (Self::Ranker(_), _) => Err(not_for_lists("deviations")),
            (Self::Factors(_), KindDeviations::Mixture(_) | KindDeviations::Ranker) => Err(Error::Setting {
                name: "the deviations",
                value: "another model's".into(),
                expected: "those of the row's own model".into(),
            }),
        }
    }

    /// A draw of the errors in its gaps, each over its standard deviation. One is not finite where there is no doubt.
    pub(crate) fn standard_errors(&self, random: &mut Random) -> Result<Vec<f64>> {
        match self {
            Self::Factors(row) => row.standard_errors(random),
            Self::Mixture(row) => row.standard_errors(random),
            Self::Ranker(_) => Err(not_for_lists("draws")),
        }
    }

    /// The row's level of a category, and the chance that it is wrong.
    pub(crate) fn level(&self, category: usize) -> Option<(u32, f64)> {
        match self {
            Self::Factors(_) | Self::Ranker(_) => None,
            Self::Mixture(row) => row.level(category),
        }
    }
}

/// The error for asking a ranker for something that only predicted values have.
pub(crate) fn not_for_lists(what: &str) -> Error {
    Error::Setting {
        name: "the model",
        value: "fitted for lists".into(),
        expected: format!("fitted for values: scores have no {what}"),
    }
}
