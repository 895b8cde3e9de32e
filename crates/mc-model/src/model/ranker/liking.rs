//! The chance that a row would like a column, from a model of the ratings.

use crate::model::factors::fitted::Factors;
use mc_linalg::internal::Best;

/// A logistic curve with this slope is within 0.01 of the Gaussian distribution function.
const LOGISTIC_SLOPE: f64 = 1.7;

/// A model of the ratings. A rating above their mean is a liking.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Liking {
    pub(crate) factors: Factors,
    pub(crate) mean: f64,
    /// The typical error of a predicted rating, which is positive.
    pub(crate) error: f64,
    /// The mean of the ratings that are likings.
    pub(crate) liked_value: f64,
}

impl Liking {
    /// The `count` best of a row's `scores`, once each is lowered by its `predicted` rating.
    pub(super) fn best(&self, count: usize, scores: &[f32], predicted: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
        Best::lowered(count, scores, |column, score| self.lower(score, predicted(column))).into_sorted()
    }

    /// Lowers a score by the root of the chance of liking, given the `predicted` rating. The whole chance would fill
    /// lists with what is admired and seldom chosen.
    pub(crate) fn lower(&self, score: f32, predicted: f64) -> f32 {
        let chance = 1.0 / (1.0 + (-LOGISTIC_SLOPE * (predicted - self.mean) / self.error).exp());
        let kept = chance.sqrt() as f32;
        if score > 0.0 { score * kept } else { score * (2.0 - kept) }
    }
}
