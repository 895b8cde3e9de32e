//! The ways to centre and scale the data.

use serde::{Deserialize, Serialize};

/// How the data is centred and scaled before a solver sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scaling {
    /// Not at all, and predictions are not clipped unless bounds are given: the model is the solver's matrix.
    Raw,
    /// Each column loses its mean and is divided by its standard deviation. For tables whose columns have units of
    /// their own.
    Columns,
    /// The mean and a shrunk bias for each row and column are removed, and all is divided by one standard deviation.
    /// For ratings.
    Biases,
    /// One mean is removed, and all is divided by one standard deviation. For solvers that fit biases themselves.
    Uniform,
    /// Nothing is removed, since that would raise the rank. Unlike a raw fit, predictions are clipped, and a row without
    /// entries gets the columns' means.
    Uncentred,
}
