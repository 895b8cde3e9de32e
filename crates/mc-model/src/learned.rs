//! What any solver's result has in common, and how that becomes a predictor.

use crate::belief::{Belief, Prior, noise_left_by};
use crate::bounds::Bounds;
use crate::coverage::Blocks;
use crate::predictor::Predictor;
use crate::scaling::Transform;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, Observed, Result};
use mc_solvers::{Fit, Gaussian, Posterior};
use std::rc::Rc;

/// A fit to scaled entries, as `left * right'` plus a bias for each row and column.
#[derive(Clone)]
pub(crate) struct Learned {
    pub(crate) fit: Fit,
    pub(crate) rank: Option<usize>,
    factors: [Block; 2],
    biases: [Vec<f64>; 2],
    noise: f64,
    spread: Spread,
}

/// Where the priors come from.
#[derive(Clone)]
enum Spread {
    /// The coordinates as they are, plus what a posterior leaves unknown of each side.
    Measured(Option<Rc<Posterior>>),
    /// The rows are standard Gaussian and the columns are known, by construction.
    Standard,
}

impl Learned {
    pub(crate) fn of_fit(fit: Fit, entries: &Observed) -> Self {
        let (matrix, (rows, columns)) = (&fit.matrix, entries.shape());
        let (factors, noise) = ([matrix.scaled_left(), matrix.right().clone()], noise_left_by(matrix, entries));
        Self {
            rank: Some(matrix.rank()),
            factors,
            biases: [vec![0.0; rows], vec![0.0; columns]],
            noise,
            spread: Spread::Measured(None),
            fit,
        }
    }

    pub(crate) fn of_posterior(posterior: Posterior) -> Self {
        let sides = [&posterior.rows, &posterior.columns];
        Self {
            fit: posterior.fit.clone(),
            rank: Some(posterior.rows.factors.width()),
            factors: sides.map(|side| side.factors.clone()),
            biases: sides.map(|side| side.biases.clone()),
            noise: posterior.noise,
            spread: Spread::Measured(Some(Rc::new(posterior))),
        }
    }

    pub(crate) fn into_posterior(self) -> Option<Rc<Posterior>> {
        if let Spread::Measured(posterior) = self.spread { posterior } else { None }
    }

    /// Writes the covariance as `L L' + noise^2 I`. A row's coordinates are then its posterior mean under that model,
    /// and `L` times them gives exactly the Gaussian's fills. `entries` must be standardised by column.
    pub(crate) fn of_gaussian(gaussian: &Gaussian, fit: Fit, entries: &Observed) -> Result<Self> {
        let (svd, mean, spreads) =
            (dense::svd(gaussian.standard_covariance().as_ref())?, gaussian.mean(), gaussian.spreads());
        let variance = svd.singular_value(mean.len() - 1) / 2.0;
        let roots: Vec<f64> = svd.singular_values().iter().map(|value| (value - variance).sqrt()).collect();
        let gains: Vec<f64> = roots.iter().zip(svd.singular_values()).map(|(root, value)| root / value).collect();

        let mut centred = gaussian.condition(entries)?.means;
        let centre = |(column, value): (usize, &mut f64)| {
            *value = if spreads[column] > 0.0 { *value - mean[column] } else { 0.0 }
        };
        centred.update_rows(mean.len(), |_, row| row.iter_mut().enumerate().for_each(centre));
        let factors = [centred.times(svd.left().view()).scaled(&gains), svd.left().clone().scaled(&roots)];
        Ok(Self {
            fit,
            rank: None,
            factors,
            biases: [vec![0.0; entries.shape().0], mean],
            noise: variance.sqrt(),
            spread: Spread::Standard,
        })
    }

    /// Whether even the weakest factor stands well above what noise would give, so that more might too.
    pub(crate) fn is_saturated(&self, density: f64) -> bool {
        let (rows, columns) = self.fit.matrix.shape();
        let noise_edge = self.noise * ((rows as f64).sqrt() + (columns as f64).sqrt()) / density.sqrt();
        self.fit.matrix.singular_value(self.factors[0].width().saturating_sub(1)) > 0.8 * noise_edge
    }

    /// The mean of the rows' factors becomes part of each column's bias, so that a row with no entries, or one that
    /// was never seen, gets the columns' means. No other prediction changes.
    pub(crate) fn centred(mut self, entries: &Observed) -> Self {
        let ([left, right], [row_biases, column_biases]) = (&mut self.factors, &mut self.biases);
        if matches!(self.spread, Spread::Standard) {
            return self;
        }
        let in_use = |row: usize| !entries.row_range(row).is_empty();
        let count = (0..left.rows()).filter(|&row| in_use(row)).count() as f64;
        let weights: Vec<f64> = (0..left.rows()).map(|row| f64::from(in_use(row)) / count).collect();
        let mean: Vec<f64> = left
            .view()
            .col_iter()
            .map(|factor| factor.iter().zip(&weights).map(|(value, weight)| value * weight).sum())
            .collect();
        let mean_bias = vector::dot(row_biases, &weights);

        left.update_rows(mean.len(), |row, values| {
            values.iter_mut().zip(&mean).for_each(|(value, mean)| *value = f64::from(in_use(row)) * (*value - mean))
        });
        row_biases.iter_mut().enumerate().for_each(|(row, bias)| *bias = f64::from(in_use(row)) * (*bias - mean_bias));
        column_biases
            .iter_mut()
            .enumerate()
            .for_each(|(column, bias)| *bias += mean_bias + vector::dot(right.row(column), &mean));
        self
    }

    /// The predictor, in the units from which `transform` scaled the entries.
    pub(crate) fn predictor(&self, mut transform: Transform, blocks: Blocks, bounds: Bounds) -> Predictor {
        vector::blend(1.0, &mut transform.row_offsets, 1.0, &self.biases[0]);
        for ((offset, scale), bias) in
            transform.column_offsets.iter_mut().zip(&transform.column_scales).zip(&self.biases[1])
        {
            *offset += scale * bias;
        }
        let [left, right] = self.factors.clone();
        Predictor { transform, left, right, blocks, bounds }
    }

    /// What the fit says of rows and columns in general. `shared_scale` is whether the columns have the same units.
    pub(crate) fn belief(&self, predictor: &Predictor, shared_scale: bool) -> Result<Belief> {
        let (size, transform) = (predictor.left.width() + 1, &predictor.transform);
        let (rows, columns) = match &self.spread {
            Spread::Standard => {
                let root = Block::from_fn(size, size, |a, b| f64::from(a == b && a + 1 < size));
                (Prior { root, ..Prior::certain(size) }, Prior::certain(size))
            }
            Spread::Measured(posterior) => {
                let with_bias = |factors: &Block, bias: &dyn Fn(usize) -> f64| {
                    factors.beside(&Block::from_fn(factors.rows(), 1, |index, _| bias(index)))
                };
                let scale = Some(transform.column_scales[0]).filter(|&scale| shared_scale && scale > 0.0);
                let column_bias = |column: usize| {
                    scale.map_or(0.0, |scale| (transform.column_offsets[column] - transform.mean) / scale)
                };
                let unknown =
                    |side: usize| posterior.as_ref().map(|both| [&both.rows, &both.columns][side].covariance.as_ref());
                let rows = Prior::like(&with_bias(&predictor.left, &|row| transform.row_offsets[row]), unknown(0))?;
                (rows, Prior::like(&with_bias(&predictor.right, &column_bias), unknown(1))?)
            }
        };
        Ok(Belief { rows, columns, noise: self.noise, calibration: 1.0 })
    }
}
