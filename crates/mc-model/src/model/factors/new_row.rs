//! The posterior of a new row's coordinates, with the columns' factors held fixed.

use super::deviations::FactorDeviations;
use super::fitted::Factors;
use super::predictor::features_of;
use super::prior::{Posterior, square_root, variance};
use mc_linalg::internal::vector;
use mc_linalg::{Block, Random, Result};
use mc_solvers::variational_steps::LEVEL_SHAPES;

/// A new row has at most this many times the usual noise. Otherwise values far beyond any that were fitted would be
/// taken for noise alone, and count for nothing.
const HIGHEST_LEVEL: f64 = 4.0;

/// The mean and the covariance of a new row's coordinates.
#[derive(Debug, Clone)]
pub(crate) struct FactorRow<'a> {
    factors: &'a Factors,
    coordinates: Vec<f64>,
    covariance: Block,
    /// How many times the usual noise it has.
    level: f64,
}

impl<'a> FactorRow<'a> {
    pub(crate) fn new(factors: &'a Factors, values: &[(usize, f64)]) -> Result<Self> {
        let Factors { predictor, row_prior, noise, levels, cold, .. } = factors;
        let mut columns = Vec::with_capacity(values.len());
        let mut residuals = Vec::with_capacity(values.len());
        for &(column, value) in values {
            let scale = predictor.transform.column_scales[column];
            // A column that does not vary says nothing about a row. The factors that features gave one are too
            // rough to place a row by.
            if scale == 0.0 || cold.columns.as_ref().is_some_and(|side| side.has_placed(column)) {
                continue;
            }
            let scaled = (value - predictor.transform.column_offsets[column]) / scale;
            let expected = vector::dot(&predictor.column_features(column), &row_prior.mean);
            residuals.push((scaled - expected) / levels.columns.of(column));
            columns.push(column as u32);
        }

        let features = features_of(&predictor.right, &levels.columns, &columns);
        let mut posterior = row_prior.posterior(&features, *noise)?;
        let mut level = 1.0;
        if levels.are_given() {
            level = level_of(&posterior, &features, &residuals, *noise);
            posterior = row_prior.posterior(&features, noise * level)?;
        }
        let shift = posterior.shift(&residuals);
        let coordinates = row_prior.mean.iter().zip(shift).map(|(mean, shift)| mean + shift).collect();
        Ok(Self { factors, coordinates, covariance: posterior.covariance, level })
    }

    pub(crate) fn score(&self, column: usize) -> f64 {
        let transform = &self.factors.predictor.transform;
        let Some(scale) = transform.column_scales.get(column) else { return transform.mean };
        let scaled = vector::dot(&self.factors.predictor.column_features(column), &self.coordinates);
        transform.column_offsets[column] + scale * scaled
    }

    /// What is unknown of the row adds this to the variance in one column, in the solver's units.
    pub(crate) fn variance(&self, column: usize) -> f64 {
        variance(&self.covariance, &self.factors.predictor.column_features(column))
    }

    /// A draw of the errors in all the columns, each over its standard deviation.
    pub(crate) fn standard_errors(&self, random: &mut Random) -> Result<Vec<f64>> {
        let Factors { predictor, noise, levels, .. } = self.factors;
        let root = square_root(self.covariance.view())?;
        let normals: Vec<f64> = self.coordinates.iter().map(|_| random.normal()).collect();
        let shift: Vec<f64> = (0..normals.len()).map(|at| vector::dot(root.row(at), &normals)).collect();
        let error = |column: usize| {
            let noise = noise * self.level * levels.columns.of(column);
            let error = vector::dot(&shift, &predictor.column_features(column)) + noise * random.normal();
            error / (self.variance(column) + noise * noise).sqrt()
        };
        Ok((0..predictor.shape().1).map(error).collect())
    }

    pub(crate) fn deviation(&self, deviations: &FactorDeviations<'_>, column: usize) -> Result<f64> {
        let factors = &self.coordinates[..self.factors.predictor.right.width()];
        let row_features = [factors, &[1.0]].concat();
        if let Some(of_column) = deviations.factors.cold.of_column(column) {
            return Ok(deviations.in_cold_column(&self.covariance, (&row_features, self.level), column, of_column));
        }
        deviations.with_column(self.variance(column), (&row_features, self.level), column)
    }
}

/// A row's level as a variational sweep finds it: from the expected squared error that its `posterior` at level 1
/// leaves, weighed against the prior on levels.
fn level_of(posterior: &Posterior, features: &Block, residuals: &[f64], noise: f64) -> f64 {
    let shift = posterior.shift(residuals);
    let mut squares = 0.0;
    for (at, residual) in residuals.iter().enumerate() {
        let features = features.row(at);
        squares += (residual - vector::dot(features, &shift)).powi(2) + variance(&posterior.covariance, features);
    }
    let prior_entries = 2.0 * LEVEL_SHAPES[0];
    let level = ((prior_entries + squares / noise / noise) / (prior_entries + residuals.len() as f64)).sqrt();
    if level.is_finite() { level.min(HIGHEST_LEVEL) } else { 1.0 }
}
