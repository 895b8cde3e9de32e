//! The Gaussian over the coordinates of a row or a column, before its entries are seen and after.

use mc_linalg::internal::dense;
use mc_linalg::{Block, Mat, MatRef, Result};

/// The noise's variance is taken to be at least this share of the largest precision, a few hundred rounding errors.
/// An exact fit has no noise, and the matrix that is inverted would be singular.
const LEAST_RELATIVE_VARIANCE: f64 = 1e-13;
/// The same floor for when that matrix is zero. Its reciprocal is far from overflowing.
const LEAST_VARIANCE: f64 = 1e-250;

/// A Gaussian over the coordinates of a row, or of a column.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Prior {
    pub(super) mean: Vec<f64>,
    /// The covariance is this times its transpose.
    pub(super) root: Block,
}

/// A prior after some values have been seen. Its covariance depends only on where they are.
pub(super) struct Posterior {
    pub(super) covariance: Block,
    gain: Mat<f64>,
    /// The features of those values, times the prior's root.
    whitened: Block,
}

impl Prior {
    /// Coordinates that are known to be zero.
    pub(crate) fn certain(size: usize) -> Self {
        Self { mean: vec![0.0; size], root: Block::zeros(size, size) }
    }

    /// Independent factors of variance 1, and a bias that is known to be zero.
    pub(crate) fn standard(size: usize) -> Self {
        let bias = size - 1;
        Self { mean: vec![0.0; size], root: Block::from_fn(size, size, |a, b| f64::from(a == b && a != bias)) }
    }

    /// The mean and the covariance of some `coordinates`, plus the `unresolved` covariance that each still has.
    pub(crate) fn empirical(coordinates: &Block, unresolved: Option<MatRef<'_, f64>>) -> Result<Self> {
        let count = coordinates.rows() as f64;
        let size = coordinates.width();
        let mean: Vec<f64> =
            coordinates.view().col_iter().map(|column| column.iter().map(|value| value / count).sum()).collect();
        // About zero, a few rows still span every direction that the fit uses. So the moments are moved to the mean
        // only as far as there are rows to spare.
        let mut covariance = coordinates.inner(coordinates) * (1.0 / count);
        let trust = (1.0 - size as f64 / count).max(0.0);
        for a in 0..size {
            for b in 0..size {
                let extra = unresolved.map_or(0.0, |unresolved| unresolved[(a, b)]);
                covariance[(a, b)] += extra - trust * mean[a] * mean[b];
            }
        }
        Ok(Self { mean, root: square_root(covariance.as_ref())? })
    }

    pub(super) fn is_certain(&self) -> bool {
        self.root.norm() == 0.0
    }

    pub(super) fn covariance(&self) -> Block {
        Block::from_mat(dense::product(self.root.view(), self.root.view().transpose()).as_ref())
    }

    /// The Gaussian that is left after seeing values with these `features`, a row for each, under this `noise`.
    pub(super) fn posterior(&self, features: &Block, noise: f64) -> Result<Posterior> {
        let whitened = features.times(self.root.view());
        let mut precision = whitened.inner(&whitened);
        let variance = (noise * noise).max(LEAST_RELATIVE_VARIANCE * precision.norm_max()).max(LEAST_VARIANCE);
        for index in 0..precision.nrows() {
            precision[(index, index)] += variance;
        }
        let inverse = dense::invert_positive(precision.as_ref())?;
        let gain = dense::product(self.root.view(), inverse.as_ref());
        let covariance = dense::product(gain.as_ref(), self.root.view().transpose()) * variance;
        Ok(Posterior { covariance: Block::from_mat(covariance.as_ref()), gain, whitened })
    }
}

impl Posterior {
    /// How far the mean moves, if the values are this far from what the prior's mean predicts.
    pub(super) fn shift(&self, residuals: &[f64]) -> Vec<f64> {
        let residuals = MatRef::from_column_major_slice(residuals, residuals.len(), 1);
        let pull = dense::product(self.whitened.view().transpose(), residuals);
        let shift = dense::product(self.gain.as_ref(), pull.as_ref());
        shift.col(0).iter().copied().collect()
    }
}

/// The variance of the inner product of `features` with a Gaussian that has this covariance.
pub(super) fn variance(covariance: &Block, features: &[f64]) -> f64 {
    dense::bilinear(covariance, features, features).max(0.0)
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
