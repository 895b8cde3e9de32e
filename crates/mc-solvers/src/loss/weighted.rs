use super::Loss;
use mc_linalg::internal::{check, vector};
use mc_linalg::{LowRank, Observed, Operator, Result, Sparse};

/// Half the squared error, with a weight on each entry: the inverse of its variance, say.
#[derive(Debug, Clone, PartialEq)]
pub struct Weighted {
    observed: Observed,
    weights: Vec<f64>,
}

impl Weighted {
    /// Weighs each entry by `weight(row, column)`. Weights are 0 or more, and not all 0.
    pub fn new(observed: Observed, mut weight: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        let checked =
            observed.iter().map(|(row, column, _)| check::at_least("an entry's weight", weight(row, column), 0.0));
        let weights: Vec<f64> = checked.collect::<Result<_>>()?;
        check::that("the largest weight", 0.0, weights.is_empty() || vector::largest(&weights) > 0.0, "above 0")?;
        Ok(Self { observed, weights })
    }
}

impl Loss for Weighted {
    fn shape(&self) -> (usize, usize) {
        self.observed.shape()
    }

    fn residual(&self, matrix: &LowRank) -> Vec<f64> {
        self.observed.residual(matrix)
    }

    fn value(&self, residual: &[f64]) -> f64 {
        vector::sum_pairs(residual, &self.weights, |error, weight| weight * error * error) / 2.0
    }

    fn negative_gradient<'a>(&'a self, residual: &'a [f64]) -> Box<dyn Operator + 'a> {
        Box::new(Sparse::new(
            &self.observed,
            vector::map_pairs(residual, &self.weights, |error, weight| weight * error),
        ))
    }

    fn lipschitz(&self) -> f64 {
        vector::largest(&self.weights)
    }

    fn in_units(&self, unit: f64) -> Option<Self> {
        Some(Self { observed: self.observed.in_units(unit)?, weights: self.weights.clone() })
    }
}
