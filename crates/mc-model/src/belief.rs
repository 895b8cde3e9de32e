//! What is believed of a row or a column before its entries are seen, and after.
//!
//! Every model is read as a Gaussian one. A row's coordinates, which are its factors and then its bias, come from
//! one Gaussian prior, and each value is their inner product with the column's features, plus noise. That gives a
//! new row its factors, and any prediction a variance.

use mc_linalg::internal::{dense, vector};
use mc_linalg::{Block, LowRank, Mat, MatRef, Observed, Result};

/// A Gaussian over the coordinates of a row, or of a column.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Prior {
    pub(crate) mean: Vec<f64>,
    /// The covariance is this times its transpose.
    pub(crate) root: Block,
}

/// The priors of both sides and the noise, in the units that the solver sees.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Belief {
    pub(crate) rows: Prior,
    pub(crate) columns: Prior,
    /// The standard deviation of the noise.
    pub(crate) noise: f64,
    /// What held-out entries showed that a standard deviation must be multiplied by.
    pub(crate) calibration: f64,
}

impl Prior {
    /// Coordinates that are known to be zero.
    pub(crate) fn certain(size: usize) -> Self {
        Self { mean: vec![0.0; size], root: Block::zeros(size, size) }
    }

    /// The mean and the covariance of some `coordinates`, plus the `unresolved` covariance that each still has.
    pub(crate) fn like(coordinates: &Block, unresolved: Option<MatRef<'_, f64>>) -> Result<Self> {
        let (count, size) = (coordinates.rows() as f64, coordinates.width());
        let mean: Vec<f64> =
            coordinates.view().col_iter().map(|column| column.iter().map(|value| value / count).sum()).collect();
        // About zero, a few rows still span every direction that the fit uses.
        let mut covariance = coordinates.inner(coordinates) * (1.0 / count);
        let trust = (1.0 - size as f64 / count).max(0.0);
        for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
            covariance[(a, b)] += unresolved.map_or(0.0, |extra| extra[(a, b)]) - trust * mean[a] * mean[b];
        }
        Ok(Self { mean, root: square_root(covariance.as_ref())? })
    }

    /// The Gaussian that is left after seeing values with these `features`, a row for each, under this `noise`.
    pub(crate) fn given(&self, features: &Block, noise: f64) -> Result<Updated> {
        let whitened = features.times(self.root.view());
        let mut precision = whitened.inner(&whitened);
        // A floor keeps an exact fit's matrix invertible.
        let variance = (noise * noise).max(1e-13 * precision.norm_max()).max(1e-250);
        (0..precision.nrows()).for_each(|index| precision[(index, index)] += variance);
        let gain = dense::product(self.root.view(), dense::invert_positive(precision.as_ref())?.as_ref());
        let covariance = dense::product(gain.as_ref(), self.root.view().transpose()) * variance;
        Ok(Updated { covariance: Block::from_mat(covariance.as_ref()), gain, whitened })
    }
}

/// A prior after its entries have been seen.
pub(crate) struct Updated {
    pub(crate) covariance: Block,
    gain: Mat<f64>,
    whitened: Block,
}

impl Updated {
    /// How far the mean moves, if the values are this far from what the prior's mean predicts.
    pub(crate) fn shift(&self, surprises: &[f64]) -> Vec<f64> {
        let pull = dense::product(
            self.whitened.view().transpose(),
            MatRef::from_column_major_slice(surprises, surprises.len(), 1),
        );
        dense::product(self.gain.as_ref(), pull.as_ref()).col(0).iter().copied().collect()
    }
}

/// The variance of the inner product of `features` with a Gaussian that has this covariance.
pub(crate) fn variance(covariance: &Block, features: &[f64]) -> f64 {
    features
        .iter()
        .enumerate()
        .map(|(index, feature)| feature * vector::dot(covariance.row(index), features))
        .sum::<f64>()
        .max(0.0)
}

/// A square matrix whose product with its own transpose is `covariance`. Each coordinate is scaled to 1 first, so
/// that a weak one is as accurate as a strong one.
pub(crate) fn square_root(covariance: MatRef<'_, f64>) -> Result<Block> {
    let size = covariance.nrows();
    let scales: Vec<f64> = (0..size).map(|index| covariance[(index, index)].max(0.0).sqrt()).collect();
    let correlation =
        |a: usize, b: usize| if scales[a] * scales[b] > 0.0 { covariance[(a, b)] / scales[a] / scales[b] } else { 0.0 };
    let svd = dense::svd(Mat::from_fn(size, size, correlation).as_ref())?;
    let entry = |row: usize, at: usize| {
        if at < svd.rank() { scales[row] * svd.left().row(row)[at] * svd.singular_value(at).sqrt() } else { 0.0 }
    };
    Ok(Block::from_fn(size, size, entry))
}

/// The noise's deviation, from the residual of a fit that has absorbed some of it.
///
/// A direction absorbs one degree of freedom in each row and column, to the extent that its signal there stands
/// above the noise.
pub(crate) fn noise_left_by(matrix: &LowRank, entries: &Observed) -> f64 {
    let ((rows, columns), count) = (entries.shape(), entries.len() as f64);
    let squares = entries.squared_error(&matrix.scaled_left(), matrix.right(), None);
    let residual = if squares.is_normal() { (squares / count).sqrt() } else { vector::rms(&entries.residual(matrix)) };
    let mut noise = residual;
    for _ in 0..if residual > 0.0 { 5 } else { 0 } {
        let absorbed = |value: &f64| {
            let signal = (value / noise).powi(2) * count / rows as f64 / columns as f64;
            [rows as f64, columns as f64].iter().map(|lines| lines / (1.0 + lines / signal)).sum::<f64>()
        };
        noise = residual / (1.0 - matrix.singular_values().iter().map(absorbed).sum::<f64>() / count).max(0.25).sqrt();
    }
    noise
}
