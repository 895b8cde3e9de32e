//! The Gaussian prior on one side's factors and biases, whose mean is a regression on each line's features.

use mc_linalg::internal::dense;
use mc_linalg::{Block, Mat, Result};

/// A feature is taken for zero if its squares are under this share of the constant's.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(super) struct Prior {
    pub(super) precision: Mat<f64>,
    /// The regression's coefficients, times that.
    gains: Mat<f64>,
    /// The variance of each coordinate.
    variances: Vec<f64>,
}

/// The sums over some lines that a prior is learned from.
#[derive(Debug, Clone)]
pub(super) struct Scatter {
    lines: usize,
    /// The inner products of their features and their means, side by side.
    products: Mat<f64>,
    /// Of their posterior covariances.
    covariance: Mat<f64>,
}

impl Default for Scatter {
    fn default() -> Self {
        Self { lines: 0, products: Mat::new(), covariance: Mat::new() }
    }
}

impl Scatter {
    /// The first feature is the constant 1.
    pub(super) fn of(features: &Block, means: &Block, covariance: Mat<f64>) -> Self {
        let both = features.beside(means);
        Self { lines: both.rows(), products: both.inner(&both), covariance }
    }

    pub(super) fn add(&mut self, other: Self) {
        if self.lines == 0 {
            *self = other;
        } else if other.lines > 0 {
            self.lines += other.lines;
            self.products += other.products;
            self.covariance += other.covariance;
        }
    }
}

impl Prior {
    /// Independent coordinates about zero, whatever a line's `features`.
    pub(super) fn independent(variances: Vec<f64>, features: usize) -> Self {
        let size = variances.len();
        let precision = Mat::from_fn(size, size, |a, b| if a == b { variances[a].recip() } else { 0.0 });
        Self { precision, gains: Mat::zeros(features, size), variances }
    }

    /// The prior that best explains these posteriors.
    pub(super) fn learned(scatter: &Scatter) -> Result<Self> {
        let (count, size) = (scatter.lines as f64, scatter.covariance.nrows());
        let width = scatter.products.nrows() - size;
        let (of_features, across, _, of_means) = scatter.products.split_at(width, width);
        // The ridge is worth one more line.
        let mut ridged = of_features.to_owned();
        (0..width).for_each(|at| ridged[(at, at)] += of_features[(at, at)] / count + NEGLIGIBLE * count);
        let coefficients = dense::product(dense::invert_positive(ridged.as_ref())?.as_ref(), across);

        let with_means = dense::product(coefficients.transpose(), across);
        let explained =
            dense::product(coefficients.transpose(), dense::product(of_features, coefficients.as_ref()).as_ref());
        let mut covariance =
            (of_means - &with_means - with_means.transpose() + explained + &scatter.covariance) * count.recip();
        (0..size).for_each(|at| covariance[(at, at)] += 1e-10 * (covariance[(at, at)] + of_means[(at, at)] / count));
        let precision = dense::invert_positive(covariance.as_ref())?;
        let variances = (0..size).map(|at| covariance[(at, at)]).collect();
        Ok(Self { gains: dense::product(coefficients.as_ref(), precision.as_ref()), precision, variances })
    }

    /// The same, for lines with more `features`, which count for nothing.
    pub(super) fn ignoring_more(mut self, features: usize) -> Self {
        self.gains.resize_with(features, self.variances.len(), |_, _| 0.0);
        self
    }

    /// The precision times the mean of each line that has these features.
    pub(super) fn pulls(&self, features: &Block) -> Block {
        features.times(self.gains.as_ref())
    }

    /// Whether single precision can hold it: no coordinate is extreme, or nearly fixed by the others.
    pub(super) fn suits_single_precision(&self) -> bool {
        const ORDINARY: std::ops::Range<f64> = 1e-12..1e6;
        const MOST_INFLATION: f64 = 1e3;
        let suits = |(at, variance): (usize, &f64)| {
            ORDINARY.contains(variance) && variance * self.precision[(at, at)] < MOST_INFLATION
        };
        self.variances.iter().enumerate().all(suits)
    }
}
