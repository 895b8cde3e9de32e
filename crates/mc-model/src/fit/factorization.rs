//! A solver's result as factors and biases, and how that becomes a model of factors.

use super::estimate::Estimate;
use super::noise::{noise_behind, noise_left_by, noise_of_run};
use super::rough::RoughDeviations;
use super::sampling::some_rows;
use super::scaling::balance::Balance;
use super::scaling::scaled::TrainingSet;
use crate::blocks::Blocks;
use crate::model::bounds::Bounds;
use crate::model::factors::cold::Cold;
use crate::model::factors::fitted::Factors;
use crate::model::factors::noise_levels::{Levels, NoiseLevels};
use crate::model::factors::predictor::Predictor;
use crate::model::factors::prior::{Prior, square_root};
use crate::model::kind::Kind;
use crate::options::scaling::Scaling;
use crate::transform::Transform;
use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, LowRank, Mat, Observed, Result};
use mc_solvers::variational_steps::Checkpoint;
use mc_solvers::{Fit, Gaussian, Posterior};
use std::rc::Rc;
use std::sync::Arc;

/// In the mean of the rows and in their prior, none counts as more than this many times the median one. A few huge
/// rows would leave the prior only their own directions.
const MOST_OVER_MEDIAN: f64 = 100.0;
/// Nor as more than this many times the smallest, which keeps ten digits when that mean is taken from it.
const MOST_OVER_LEAST: f64 = 1e6;
/// A covariance fills about this many cells at once, but enough rows to outweigh its inverse.
const PART_CELLS: usize = 1 << 18;
const PART_ROWS_PER_COLUMN: usize = 32;

/// A fit to scaled entries, as `left * right'` plus a bias for each row and column.
#[derive(Clone)]
pub(super) struct Factorization {
    pub(super) fit: Fit,
    /// The standard deviation of the noise.
    pub(super) noise: f64,
    /// It is as large as a table's own numbers, so the model shares it.
    left: Arc<Block>,
    right: Block,
    row_biases: Vec<f64>,
    column_biases: Vec<f64>,
    origin: Origin,
}

/// What the factors came from, which decides their priors.
#[derive(Clone)]
enum Origin {
    /// A low-rank matrix. The priors are the mean and the covariance of the coordinates.
    Matrix,
    /// The same, by `ShrunkAls`.
    Shrunk,
    /// The same, with rows of very different sizes. This holds their factors with the huge ones shrunk, which stand
    /// for rows in general.
    UnevenRows(Block),
    /// Variational Bayes. The priors also count what its posterior leaves unknown of the coordinates.
    Posterior(Box<Unresolved>),
    /// A covariance. The rows are standard Gaussian and the columns are known, by construction.
    Gaussian,
}

/// What a variational posterior holds besides its means.
#[derive(Clone)]
struct Unresolved {
    /// The average covariance of the rows, and of the columns.
    covariances: [Mat<f64>; 2],
    levels: NoiseLevels,
    checkpoint: Option<Rc<Checkpoint>>,
}

impl Factorization {
    /// The result of a solver that gives one low-rank matrix.
    pub(super) fn of_matrix(fit: Fit, entries: &Observed) -> Self {
        let noise = noise_left_by(&fit.matrix, entries);
        Self::with_noise(fit, noise, Origin::Matrix)
    }

    /// The same, if the root mean square of its `residual` at `count` entries is known.
    pub(super) fn with_residual(fit: Fit, residual: f64, count: usize) -> Self {
        let noise = noise_behind(residual, &fit.matrix, count);
        Self::with_noise(fit, noise, Origin::Matrix)
    }

    /// The result of `ShrunkAls` on `count` entries.
    pub(super) fn of_shrunk(fit: Fit, count: usize) -> Self {
        let noise = noise_of_run(&fit, count);
        Self::with_noise(fit, noise, Origin::Shrunk)
    }

    /// The same, with a bias for each row and for each column.
    pub(super) fn with_biases(self, [row_biases, column_biases]: [Vec<f64>; 2]) -> Self {
        Self { row_biases, column_biases, ..self }
    }

    /// Those of the rows, and of the columns.
    pub(super) fn biases(&self) -> [&[f64]; 2] {
        [&self.row_biases, &self.column_biases]
    }

    fn with_noise(fit: Fit, noise: f64, origin: Origin) -> Self {
        let (rows, columns) = fit.matrix.shape();
        Self {
            left: Arc::new(fit.matrix.scaled_left()),
            right: fit.matrix.right().clone(),
            row_biases: vec![0.0; rows],
            column_biases: vec![0.0; columns],
            noise,
            origin,
            fit,
        }
    }

    /// From a fit to balanced entries to one of the entries as they were.
    pub(super) fn unbalanced(mut self, balance: &Balance) -> Result<Self> {
        let mut sizes: Vec<f64> = balance.rows.iter().copied().filter(|&size| size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let Some(&median) = sizes.get(sizes.len() / 2) else { return Ok(self) };
        let cap = f64::min(MOST_OVER_MEDIAN * median, MOST_OVER_LEAST * sizes[0]);

        self.origin = Origin::UnevenRows(Block::clone(&self.left).scaled_rows(|row| balance.rows[row].min(cap)));
        self.left = Arc::new(Block::clone(&self.left).scaled_rows(|row| balance.rows[row]));
        self.right = self.right.scaled_rows(|column| balance.columns[column]);
        self.noise *= median.min(cap) * vector::rms(&balance.columns);
        // Only its singular values are used from here on. As a product of orthonormal bases it loses the small rows.
        self.fit.matrix = LowRank::from_factors(&self.left, &self.right)?;
        Ok(self)
    }

    /// The means of a variational posterior. Levels of noise that are all 1 were not learned, and are not kept.
    pub(super) fn of_posterior(posterior: Posterior, checkpoint: Option<Checkpoint>) -> Self {
        let Posterior { fit, rows, columns, noise, .. } = posterior;
        let has_levels = rows.noise_levels.iter().chain(&columns.noise_levels).any(|&level| level != 1.0);
        let levels = NoiseLevels { rows: Levels(rows.noise_levels), columns: Levels(columns.noise_levels) };
        let unresolved = Unresolved {
            covariances: [rows.covariance, columns.covariance],
            levels: if has_levels { levels } else { NoiseLevels::default() },
            checkpoint: checkpoint.map(Rc::new),
        };
        Self {
            fit,
            left: Arc::new(rows.factors),
            right: columns.factors,
            row_biases: rows.biases,
            column_biases: columns.biases,
            noise,
            origin: Origin::Posterior(Box::new(unresolved)),
        }
    }

    /// Writes the covariance as `L L' + noise^2 I`. A row's coordinates are then its posterior mean under that model,
    /// and `L` times them gives exactly the Gaussian's fills. `entries` must be standardised by column.
    /// `fit` gets a small matrix that has the filled table's singular values.
    pub(super) fn of_gaussian(gaussian: &Gaussian, mut fit: Fit, entries: &Observed) -> Result<Self> {
        let svd = dense::svd(gaussian.standard_covariance().as_ref())?;
        let mean = gaussian.mean();
        let spreads = gaussian.spreads();
        // Any variance under the least eigenvalue would do. Half of it keeps both the noise and `L` away from zero.
        let variance = svd.singular_value(mean.len() - 1) / 2.0;
        let roots: Vec<f64> = svd.singular_values().iter().map(|value| (value - variance).sqrt()).collect();
        let gains: Vec<f64> = roots.iter().zip(svd.singular_values()).map(|(root, value)| root / value).collect();

        // A long table is filled a part at a time, which spares several copies of it.
        let rows: Vec<usize> = (0..entries.shape().0).collect();
        let mut left = Block::zeros(rows.len(), svd.rank());
        let mut squares = Mat::zeros(mean.len(), mean.len());
        for part in rows.chunks(PART_CELLS.div_ceil(mean.len()).max(PART_ROWS_PER_COLUMN * mean.len())) {
            let mut filled = gaussian.condition(&some_rows(entries, part)?)?.means;
            squares += filled.inner(&filled);
            filled.update_rows(mean.len(), |_, row| {
                for (column, value) in row.iter_mut().enumerate() {
                    *value = if spreads[column] > 0.0 { *value - mean[column] } else { 0.0 };
                }
            });
            let coordinates = filled.times(svd.left().view()).scaled(&gains);
            for (place, &row) in part.iter().enumerate() {
                left.row_mut(row).copy_from_slice(coordinates.row(place));
            }
        }
        fit.matrix = with_singular_values_of(squares, rows.len())?;
        Ok(Self {
            fit,
            left: Arc::new(left),
            right: svd.left().clone().scaled(&roots),
            row_biases: vec![0.0; rows.len()],
            column_biases: mean,
            noise: variance.sqrt(),
            origin: Origin::Gaussian,
        })
    }

    /// The number of factors.
    pub(super) fn width(&self) -> usize {
        self.left.width()
    }

    /// Those of the factors' product, without the biases.
    pub(super) fn singular_values_of_factors(&self) -> Result<Vec<f64>> {
        let [left, right] = [&*self.left, &self.right].map(|factors| square_root(factors.inner(factors).as_ref()));
        Ok(dense::svd(left?.inner(&right?).as_ref())?.singular_values().to_vec())
    }

    /// How its run went, without the matrix, and where a variational one could go on from.
    pub(super) fn into_run(self) -> (Fit, Option<Rc<Checkpoint>>) {
        let mut fit = self.fit;
        fit.matrix = fit.matrix.truncated(0);
        (fit, if let Origin::Posterior(unresolved) = self.origin { unresolved.checkpoint } else { None })
    }

    /// The factors that stand for rows in general.
    fn typical_rows(&self) -> &Block {
        if let Origin::UnevenRows(shrunk) = &self.origin { shrunk } else { &self.left }
    }

    /// The biases join the offsets of `transform`.
    fn predictor(&self, mut transform: Transform, blocks: Blocks) -> Predictor {
        vector::blend(1.0, &mut transform.row_offsets, 1.0, &self.row_biases);
        for (column, bias) in self.column_biases.iter().enumerate() {
            transform.column_offsets[column] += transform.column_scales[column] * bias;
        }
        Predictor { transform, left: self.left.clone(), right: self.right.clone(), blocks }
    }

    /// What a model keeps of it. Standard deviations are to be multiplied by `calibration`.
    pub(super) fn to_factors(
        &self,
        transform: Transform,
        scaling: Scaling,
        blocks: Blocks,
        calibration: f64,
    ) -> Result<Factors> {
        let predictor = self.predictor(transform, blocks);
        let (row_prior, column_prior) = self.priors(&predictor, scaling)?;
        let levels = if let Origin::Posterior(unresolved) = &self.origin {
            unresolved.levels.clone()
        } else {
            NoiseLevels::default()
        };
        Ok(Factors {
            predictor,
            row_prior,
            column_prior,
            noise: self.noise,
            levels,
            calibration,
            cold: Cold::default(),
        })
    }

    /// What the fit says of rows in general, and of columns.
    fn priors(&self, predictor: &Predictor, scaling: Scaling) -> Result<(Prior, Prior)> {
        let (unresolved_of_rows, unresolved_of_columns) = match &self.origin {
            Origin::Gaussian => return Ok((Prior::standard(self.width() + 1), Prior::certain(self.width() + 1))),
            Origin::Matrix | Origin::Shrunk | Origin::UnevenRows(_) => (None, None),
            Origin::Posterior(both) => (Some(both.covariances[0].as_ref()), Some(both.covariances[1].as_ref())),
        };
        let Transform { mean, row_offsets, column_offsets, column_scales } = &predictor.transform;
        // The offsets of columns that have units of their own cannot be compared, and so are not biases.
        let share_a_scale = scaling != Scaling::Columns && column_scales[0] > 0.0;
        let column_bias = |column: usize| {
            if share_a_scale { (column_offsets[column] - mean) / column_scales[0] } else { 0.0 }
        };
        let rows = Prior::empirical(&coordinates(self.typical_rows(), |row| row_offsets[row]), unresolved_of_rows)?;
        let columns = Prior::empirical(&coordinates(&self.right, column_bias), unresolved_of_columns)?;
        Ok((rows, columns))
    }
}

impl Estimate for Factorization {
    fn fit(&self) -> &Fit {
        &self.fit
    }

    fn fit_mut(&mut self) -> &mut Fit {
        &mut self.fit
    }

    fn rank(&self) -> Option<usize> {
        match self.origin {
            Origin::Matrix | Origin::Shrunk | Origin::UnevenRows(_) | Origin::Posterior(_) => Some(self.width()),
            Origin::Gaussian => None,
        }
    }

    fn errors(&self, transform: &Transform, bounds: &Bounds, entries: &Observed) -> Vec<f64> {
        self.predictor(transform.clone(), Blocks::one(entries.shape())).errors(entries, bounds)
    }

    /// The mean of the rows' factors and biases becomes part of each column's bias.
    fn centre(&mut self, entries: &Observed) {
        if matches!(self.origin, Origin::Gaussian) {
            return;
        }
        let rows = 0..self.left.rows();
        let in_use = |row: usize| !entries.row_range(row).is_empty();
        let count = rows.clone().filter(|&row| in_use(row)).count() as f64;
        let weights: Vec<f64> = rows.map(|row| f64::from(in_use(row)) / count).collect();
        let mut mean: Vec<f64> = Vec::new();
        for factor in self.typical_rows().view().col_iter() {
            mean.push(factor.iter().zip(&weights).map(|(value, weight)| value * weight).sum());
        }
        let mean_bias = vector::dot(&self.row_biases, &weights);

        let subtract_mean = |row: usize, values: &mut [f64]| {
            for (value, mean) in values.iter_mut().zip(&mean) {
                *value = f64::from(in_use(row)) * (*value - mean);
            }
        };
        Arc::make_mut(&mut self.left).update_rows(mean.len(), subtract_mean);
        if let Origin::UnevenRows(shrunk) = &mut self.origin {
            shrunk.update_rows(mean.len(), subtract_mean);
        }
        for (row, bias) in self.row_biases.iter_mut().enumerate() {
            *bias = f64::from(in_use(row)) * (*bias - mean_bias);
        }
        for (column, bias) in self.column_biases.iter_mut().enumerate() {
            *bias += mean_bias + vector::dot(self.right.row(column), &mean);
        }
    }

    fn deviations_at(&self, cells: &[(usize, usize)], train: &TrainingSet, scaling: Scaling) -> Result<Vec<f64>> {
        let TrainingSet { entries, transform, .. } = train;
        if matches!(self.origin, Origin::Shrunk) {
            let rough = RoughDeviations::new(entries, [&self.left, &self.right], self.noise);
            return Ok(cells
                .iter()
                .map(|&(row, column)| transform.column_scales[column] * rough.get(row, column))
                .collect());
        }
        self.to_factors(transform.clone(), scaling, Blocks::one(entries.shape()), 1.0)?
            .sampled_deviations(entries, cells)
    }

    fn to_kind(&self, transform: Transform, scaling: Scaling, blocks: Blocks, calibration: f64) -> Result<Kind> {
        Ok(Kind::Factors(Box::new(self.to_factors(transform, scaling, blocks, calibration)?)))
    }
}

/// A square matrix with the singular values of a table that has these `squares` of its columns, and this many rows.
fn with_singular_values_of(squares: Mat<f64>, rows: usize) -> Result<LowRank> {
    let svd = dense::svd(squares.as_ref())?.truncated(rows);
    Ok(svd.with_singular_values(&vector::map(svd.singular_values(), f64::sqrt)))
}

/// Each row of `factors`, followed by its bias.
fn coordinates(factors: &Block, bias: impl Fn(usize) -> f64) -> Block {
    factors.beside(&Block::from_fn(factors.rows(), 1, |index, _| bias(index)))
}
